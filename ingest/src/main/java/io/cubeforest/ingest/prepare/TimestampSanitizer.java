package io.cubeforest.ingest.prepare;

import java.nio.ByteBuffer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Keeps a raw record's timestamp from stopping the stage. Kafka Streams stamps all that it writes with it, and a broker
 * refuses one that is far ahead or, if so configured, far behind. Such a timestamp is replaced with the present.
 *
 * @param idTopic where the raw timestamp goes along in a header, since repeats are matched by it
 * @param ageMillisMax the greatest age that the brokers accept
 */
record TimestampSanitizer(String idTopic, long ageMillisMax) {
    private static final String RAW = "cubeforest.raw.timestamp";

    ProducerRecord<byte[], byte[]> accepted(ProducerRecord<byte[], byte[]> record, long now) {
        Long timestamp = record.timestamp();
        // Half of the age leaves time to send it.
        if (timestamp == null || (timestamp <= now && now - timestamp <= ageMillisMax / 2)) {
            return record;
        }
        Headers headers = new RecordHeaders(record.headers().toArray());
        if (record.topic().equals(idTopic)) {
            headers.add(RAW, ByteBuffer.allocate(Long.BYTES).putLong(timestamp).array());
        }
        return new ProducerRecord<>(record.topic(), record.partition(), now, record.key(), record.value(), headers);
    }

    /** Returns a record of the id topic with the timestamp that it had in the raw one. */
    static Record<byte[], byte[]> restored(Record<byte[], byte[]> record) {
        Header raw = record.headers().lastHeader(RAW);
        if (raw == null || raw.value() == null || raw.value().length != Long.BYTES) {
            return record;
        }
        return record.withTimestamp(Math.max(0, ByteBuffer.wrap(raw.value()).getLong()))
                .withHeaders(new RecordHeaders(record.headers().toArray()).remove(RAW));
    }
}
