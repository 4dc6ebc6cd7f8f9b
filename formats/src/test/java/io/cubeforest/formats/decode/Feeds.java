package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Events;
import io.cubeforest.store.Batch;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** Reads JSON records as a topic's. Single quotes stand for double ones, and events are spelled "2024-03-01|a|1.00". */
public final class Feeds {
    private Feeds() {}

    /** Returns the events, or else one line that starts with "rejected: ". */
    public static List<String> byTopic(RecordDecoder decoder, Cube cube, byte[] record) {
        Batch batch = new Batch(cube, 1);
        try {
            decoder.decode(record(record, new RecordHeaders()), batch);
            return Events.rows(batch);
        } catch (BadEventException e) {
            assertThat(batch.size()).isZero();
            return List.of("rejected: " + e.getMessage());
        }
    }

    public static List<String> byTopic(Cube cube, String record) {
        return byTopic(new RecordDecoder(cube, SchemaSources.NONE), cube, json(record));
    }

    /** Returns a record of the topic "sales" with no key. */
    public static ConsumerRecord<byte[], byte[]> record(byte[] value, Headers headers) {
        ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("sales", 0, 0, null, value);
        headers.forEach(record.headers()::add);
        return record;
    }

    /** A backtick stands for a single quote. */
    public static byte[] json(String text) {
        return text.replace('\'', '"').replace('`', '\'').getBytes(UTF_8);
    }

    public static Cube cube(String zone, String time, String prefix) {
        return cube(zone, time, prefix, "");
    }

    public static Cube cube(String zone, String time, String prefix, String attributes) {
        return CubeFile.parse("""
                name: sales
                time_zone: %s
                dimensions:
                  - {name: time, type: time, field: %3$sat, %2$s}
                  - {name: place, levels: [{name: shop, field: %3$sshop}]}
                measures: [{name: amount, field: %3$samount, scale: 2}]
                keep_events: %4$s
                attributes: [%5$s]
                """.formatted(zone, time, prefix, !attributes.isEmpty(), attributes), "test");
    }
}
