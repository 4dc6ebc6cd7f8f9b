package io.cubeforest.ingest.deadletter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.formats.decode.RecordReader;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/**
 * A record that could not be counted. In the dead-letter topic it keeps its key, value and headers, and six more
 * headers follow with its position and the reason.
 *
 * @param record as it stood in its own topic
 */
public record DeadLetter(ConsumerRecord<byte[], byte[]> record, String topicId, String reason) {
    private static final int REASON_CHARS_MAX = 2000;
    private static final List<String> ADDED = List.of(
            "cubeforest.topic",
            "cubeforest.topic.id",
            "cubeforest.partition",
            "cubeforest.offset",
            "cubeforest.timestamp",
            "cubeforest.reason");

    public DeadLetter {
        reason = StringUtils.abbreviate(reason, REASON_CHARS_MAX);
    }

    /** Returns the name of the topic that holds a topic's dead letters. */
    public static String topicFor(String topic) {
        return topic + ".dead-letters";
    }

    /** Returns roughly the memory that this holds. */
    public long sizeBytes() {
        long bytes = Math.max(0, record.serializedKeySize()) + (long) record.serializedValueSize() + reason.length();
        for (Header header : record.headers()) {
            bytes += header.key().length() + (header.value() == null ? 0 : header.value().length);
        }
        return bytes;
    }

    /** Returns where the event first stood, or nothing if the record is a copy that does not say. */
    public Optional<RecordOrigin> origin() {
        Header copied = record.headers().lastHeader(RecordOrigin.HEADER);
        return copied == null
                ? Optional.of(new RecordOrigin(topicId, record.partition(), record.offset()))
                : RecordOrigin.parse(copied);
    }

    /** Returns this as a record for the dead-letter topic. */
    public ProducerRecord<byte[], byte[]> toLetter() {
        Headers headers = new RecordHeaders(record.headers().toArray());
        List<Object> values =
                List.of(record.topic(), topicId, record.partition(), record.offset(), record.timestamp(), reason);
        for (int i = 0; i < ADDED.size(); i++) {
            headers.add(ADDED.get(i), values.get(i).toString().getBytes(UTF_8));
        }
        return new ProducerRecord<>(topicFor(record.topic()), null, record.key(), record.value(), headers);
    }

    /** The copy follows the original in its partition, so a store that reads one has read the other. */
    ProducerRecord<byte[], byte[]> toCopy(RecordOrigin origin) {
        Headers headers = new RecordHeaders(record.headers().toArray())
                .remove(RecordOrigin.HEADER)
                .add(RecordOrigin.HEADER, origin.bytes());
        // The copy has a timestamp of its own, or the topic's retention could remove it at once.
        if (headers.lastHeader(RecordReader.TIMESTAMP_HEADER) == null) {
            headers.add(
                    RecordReader.TIMESTAMP_HEADER,
                    Long.toString(record.timestamp()).getBytes(UTF_8));
        }
        return new ProducerRecord<>(record.topic(), origin.partition(), record.key(), record.value(), headers);
    }

    /** Reads a record of the dead-letter topic, unless something else wrote it. */
    static Optional<DeadLetter> fromLetter(ConsumerRecord<byte[], byte[]> letter) {
        Header[] headers = letter.headers().toArray();
        int own = headers.length - ADDED.size();
        String[] values = new String[ADDED.size()];
        for (int i = 0; i < values.length; i++) {
            if (own < 0 || !headers[own + i].key().equals(ADDED.get(i)) || headers[own + i].value() == null) {
                return Optional.empty();
            }
            values[i] = new String(headers[own + i].value(), UTF_8);
        }
        try {
            ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>(
                    values[0],
                    Integer.parseInt(values[2]),
                    Long.parseLong(values[3]),
                    Long.parseLong(values[4]),
                    TimestampType.CREATE_TIME,
                    letter.serializedKeySize(),
                    letter.serializedValueSize(),
                    letter.key(),
                    letter.value(),
                    new RecordHeaders(Arrays.copyOf(headers, own)),
                    Optional.empty());
            return Optional.of(new DeadLetter(record, values[1], values[5]));
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }
}
