package io.cubeforest.ingest.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Source;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.RowChange;
import java.util.Arrays;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * One flat event or tombstone, as {@code publish} and {@code prepare} write it.
 *
 * @param key the cube's, if it has one
 * @param value null if the key is deleted
 * @param isSubtracted whether the event is an old row, in a cube without a key
 */
@SuppressWarnings("ArrayRecordComponent")
public record ShapedRecord(@Nullable String key, byte @Nullable [] value, boolean isSubtracted) {
    /** Refuses a cube in which one version has several events, since a flat record would replace the one before it. */
    public static void requireFlat(Cube cube, String command) {
        if (!cube.source().key().isEmpty() && cube.source().each().isPresent()) {
            throw CubeforestException.invalid(
                    ("%s writes a record for each event, and with both 'key' and 'each' an order's lines must stay in one; "
                                    + "have 'ingest' or 'load' read the orders as they are")
                            .formatted(command));
        }
    }

    /** Adds the headers that tell {@code ingest} what the record does. */
    public Headers mark(Headers headers, Source source) {
        if (key != null) {
            headers.remove(RowChange.KEY_HEADER).add(RowChange.KEY_HEADER, RowChange.keyHeader(source));
        } else if (isSubtracted) {
            headers.add(ChangeEnvelope.FLAT_OPERATION, "d".getBytes(UTF_8));
        }
        return headers;
    }

    /** Without a key, equal events get equal Kafka keys, so that one that is subtracted follows its like to one shard. */
    ProducerRecord<byte[], byte[]> to(String topic, Source source) {
        byte[] kafkaKey = key == null ? null : key.getBytes(UTF_8);
        if (key == null && value != null && source.changes()) {
            int afterSchemaId = 1 + Integer.BYTES;
            kafkaKey = Integer.toString(Arrays.hashCode(Arrays.copyOfRange(value, afterSchemaId, value.length)))
                    .getBytes(UTF_8);
        }
        return new ProducerRecord<>(topic, null, kafkaKey, value, mark(new RecordHeaders(), source));
    }
}
