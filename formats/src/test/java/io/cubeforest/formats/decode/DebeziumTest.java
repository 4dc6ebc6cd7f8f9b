package io.cubeforest.formats.decode;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.event.Events;
import io.debezium.time.IsoTimestamp;
import io.debezium.time.MicroTimestamp;
import io.debezium.time.NanoTimestamp;
import io.debezium.time.StructuredDate;
import io.debezium.time.StructuredTimestamp;
import io.debezium.time.StructuredZonedTimestamp;
import io.debezium.time.ZonedTimestamp;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.json.JsonConverter;
import org.junit.jupiter.api.Test;

/** Values from Debezium's own classes, written by Kafka Connect's own converter, under a cube in Tokyo. */
class DebeziumTest {
    private static final LocalDateTime TEN = LocalDateTime.parse("2026-03-01T10:00");

    private static String hour(Schema type, Object time, boolean withSchema, String settings, String prefix) {
        return event(Feeds.cube("Asia/Tokyo", "levels: [hour], " + settings, prefix), type, time, withSchema);
    }

    private static String event(Cube cube, Schema type, Object time, boolean withSchema) {
        Schema row = SchemaBuilder.struct().field("at", type).optional().build();
        Schema envelope = SchemaBuilder.struct()
                .field("before", row)
                .field("after", row)
                .field("op", Schema.STRING_SCHEMA)
                .build();
        try (JsonConverter converter = new JsonConverter()) {
            converter.configure(Map.of("schemas.enable", withSchema), false);
            byte[] record = converter.fromConnectData(
                    "sales",
                    envelope,
                    new Struct(envelope)
                            .put("after", new Struct(row).put("at", time))
                            .put("op", "c"));
            return Feeds.byTopic(new RecordDecoder(cube, SchemaSources.NONE), cube, record)
                    .get(0)
                    .replace("|null", "");
        }
    }

    private static String hour(Struct time) {
        String json = hour(time.schema(), time, true, "", "");
        assertThat(hour(time.schema(), time, true, "", "payload.after.")).isEqualTo(json);
        assertThat(avroHour(time)).isEqualTo(json);
        return json;
    }

    /** Confluent's converter is not on Maven Central, so this maps the struct's own names and values to Avro. */
    private static String avroHour(Struct time) {
        List<String> fields = new ArrayList<>();
        StringJoiner values = new StringJoiner(",", "{'at':{", "}}");
        for (var part : time.schema().fields()) {
            Object value = time.get(part);
            String type = part.schema().type() == Schema.Type.STRING ? "string" : "int";
            fields.addAll(List.of(part.name(), "['null','" + type + "']"));
            values.add("'" + part.name() + "':"
                    + (value == null
                            ? "null"
                            : "{'" + type + "':" + (value instanceof String ? "'" + value + "'" : value) + "}"));
        }
        String schema =
                AvroData.record("Row", "at", AvroData.record(time.schema().name(), fields.toArray(String[]::new)));
        byte[] value = AvroData.encode(schema, values.toString());
        Cube cube = CubeFile.parse(
                "{name: s, time_zone: Asia/Tokyo, dimensions: [{name: at, type: time, levels: [hour]}]}", "test");
        return Events.outcome(
                cube,
                event -> AvroEventReader.compile(AvroData.schema(schema), event.fields())
                        .read(new AvroInput().reset(value, 0, value.length), event));
    }

    @Test
    void readsStructuredTimes() {
        assertThat(hour(StructuredZonedTimestamp.from(TEN.atOffset(ZoneOffset.ofHours(-1)))))
                .isEqualTo("2026-03-01T20");
        assertThat(hour(StructuredTimestamp.from(TEN))).isEqualTo("2026-03-01T10");
        assertThat(hour(StructuredDate.from(TEN.toLocalDate()))).isEqualTo("2026-03-01T00");
        assertThat(hour(StructuredTimestamp.positiveInfinity(StructuredTimestamp.schema())))
                .contains("POSITIVE_INFINITY");
        assertThat(hour(StructuredDate.from(StructuredDate.schema(), 2026, 0, 0)))
                .contains("impossible");
    }

    @Test
    void aTimestampAttributeKeepsMicroseconds() {
        LocalDateTime time = TEN.withNano(123_456_789);
        Struct local = StructuredTimestamp.from(time);
        Struct zoned = StructuredZonedTimestamp.from(time.atOffset(ZoneOffset.ofHours(9)));
        Cube cube = Feeds.cube("Asia/Tokyo", "levels: [hour]", "", "{name: sold, field: at, type: timestamp}");

        assertThat(List.of(
                        event(cube, NanoTimestamp.schema(), NanoTimestamp.toEpochNanos(time, null), true),
                        event(cube, MicroTimestamp.schema(), MicroTimestamp.toEpochMicros(time, null), true),
                        event(cube, IsoTimestamp.schema(), IsoTimestamp.toIsoString(time, null), true),
                        event(
                                cube,
                                ZonedTimestamp.schema(),
                                ZonedTimestamp.toIsoString(time.atOffset(ZoneOffset.ofHours(9)), null),
                                true),
                        event(cube, local.schema(), local, true),
                        event(cube, zoned.schema(), zoned, true)))
                .containsOnly("2026-03-01T10|2026-03-01T01:00:00.123456Z");
    }

    @Test
    void aColumnWithoutAZoneIsAWallClockIfItsTypeOrTheCubeSaysSo() {
        long nanos = NanoTimestamp.toEpochNanos(TEN, null);
        Object connect = Timestamp.toLogical(Timestamp.SCHEMA, io.debezium.time.Timestamp.toEpochMillis(TEN, null));

        assertThat(List.of(
                        hour(NanoTimestamp.schema(), nanos, true, "", ""),
                        hour(NanoTimestamp.schema(), nanos, false, "format: epoch_nanos, wall_clock: true", ""),
                        hour(Timestamp.SCHEMA, connect, true, "wall_clock: true", ""),
                        hour(
                                IsoTimestamp.schema(),
                                IsoTimestamp.toIsoString(TEN, null),
                                false,
                                "wall_clock: true",
                                "")))
                .containsOnly("2026-03-01T10");
        assertThat(hour(Timestamp.SCHEMA, connect, true, "", "")).isEqualTo("2026-03-01T19");
    }
}
