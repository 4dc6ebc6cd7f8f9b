package io.cubeforest.ingest.publish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.InputTables;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.decode.Feeds;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.registry.FakeRegistry;
import io.cubeforest.store.Batch;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EncodedEventsTest {
    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    /** Returns what a consumer makes of the published events, and adds their schemas to the list. */
    private List<String> consumed(Path file, List<Schema> schemas) {
        Batch batch = new Batch(files.cube, 100);
        EventBuilder builder = new EventBuilder(files.cube);
        try (InputTables tables = files.open(file);
                EncodedEvents encoded = EncodedEvents.of(files.cube, tables, BadRows.refused())) {
            encoded.register(schema -> {
                schemas.add(new Schema.Parser().parse(schema.toString()));
                return schemas.size();
            });
            encoded.forEach("sales", sent -> {
                byte[] value = sent.value();
                assertThat(value[0]).isZero();
                AvroInput in = new AvroInput().reset(value, 5, value.length - 5);
                builder.begin(batch);
                AvroEventReader.compile(schemas.get(ByteBuffer.wrap(value).getInt(1) - 1), builder.fields())
                        .read(in, builder);
                builder.add();
                assertThat(in.remaining()).isZero();
            });
        }
        return Events.rows(batch);
    }

    @Test
    void aConsumerGetsWhatLoadGets() {
        files.cube = CubeFile.parse("""
                name: sales
                time_zone: Europe/Berlin
                dimensions:
                  - {name: time, type: time, field: Sold (at), format: d/M/yyyy, levels: [hour]}
                  - name: place
                    levels: [store, {name: town, field: store.city}, {name: twin, field: store city}, {name: shop, field: 店, type: integer}]
                  - {name: other, levels: [{name: absent, optional: true}]}
                measures:
                  - {name: revenue, product: [2nd qty, Preis €], scale: 2}
                  - {name: tax, scale: 1, rounding: half_even}
                  - {name: amount, field: Größe, scale: 2}
                  - n
                """, "cube");
        Path file = files.write("sales", """
                Sold (at);store;store.city;store city;店;2nd qty;Preis €;tax;Größe;n
                30/3/2025 02:30;007;Köln;x;17850,0;8;0,125 €;0,25;(1.234,50);3
                29/3/2025 23:30 UTC;;;;;;1;;92233720368547758,07;
                """);
        List<Schema> schemas = new ArrayList<>();
        assertThat(consumed(file, schemas))
                .isEqualTo(files.read(file))
                .containsExactly(
                        "2025-03-30T02|007|Köln|x|17850|null|1.00|0.2|-1234.50|3",
                        "2025-03-30T00|null|null|null|null|null|null|null|92233720368547758.07|null");
        assertThat(schemas)
                .extracting(schema -> schema.getFields().get(0).schema().getProp("logicalType"))
                .containsExactly("local-timestamp-millis", "timestamp-millis");
    }

    @Test
    void ingestDoesNotShapePublishedEventsAgain() {
        files.cube = CubeFile.parse("""
                name: sales
                source: {each: items, where: "status = 'paid'", once: total}
                dimensions: [{name: time, type: time, field: [Date, Time], levels: [hour]}]
                measures: [n, total]
                """, "cube");
        Path file = files.write("sales", """
                {"date": "2026-03-01", "time": "14:30", "status": "paid", "total": 3, "items": [{"n": 1}, {"n": 2}]}
                {"date": "2026-03-01", "time": "15:30", "status": "paid", "total": 9, "items": [{"n": 4}, {"n": "x"}]}
                {"status": "open", "items": [{"n": 8}]}
                """);
        Batch batch = new Batch(files.cube, 100);

        try (FakeRegistry registry = new FakeRegistry();
                InputTables tables = files.open(file);
                EncodedEvents encoded = EncodedEvents.of(files.cube, tables, BadRows.skipped())) {
            RecordDecoder decoder = new RecordDecoder(files.cube, new SchemaSources(registry.client(), Map.of()));
            encoded.register(schema -> {
                registry.schema("/schemas/ids/1", schema.toString());
                return 1;
            });
            encoded.forEach("sales", sent -> decoder.decode(Feeds.record(sent.value(), new RecordHeaders()), batch));

            assertThat(Events.rows(batch)).containsExactly("2026-03-01T14|1|3", "2026-03-01T14|2|null");
            assertThat(encoded.leftOut()).isEqualTo(1);
            assertThat(decoder.history().warnings()).isEmpty();
        }
    }

    @Test
    void attributesTravelWhole() {
        files.cube = CubeFile.parse("""
                name: sales
                time_zone: Europe/Berlin
                keep_events: true
                dimensions: [{name: time, type: time, field: at, levels: [hour]}]
                measures: [n]
                attributes:
                  - {name: at, type: timestamp}
                  - {name: paid, type: timestamp}
                  - {name: units, field: n, type: integer}
                  - {name: id, type: integer}
                  - note
                """, "cube");
        Path file = files.write("sales", """
                {"at": "2025-03-30 02:30:00.000001", "paid": "13/2/1969 10:00:00.123456 UTC", "n": 2, "id": "1.234.567", "note": "007"}
                {"at": "2025-10-26 02:30", "paid": "", "id": "", "note": ""}
                {"at": "2025-10-26", "paid": "1/2/2025", "id": -9223372036854775808}
                """);
        List<Schema> schemas = new ArrayList<>();
        assertThat(consumed(file, schemas))
                .isEqualTo(files.read(file))
                .containsExactly(
                        "2025-03-30T03|2|2025-03-30T01:30:00.000001Z|1969-02-13T10:00:00.123456Z|2|1234567|007",
                        "2025-10-26T02|null|2025-10-26T01:30:00Z|null|null|null|null",
                        "2025-10-26T00|null|2025-10-25T22:00:00Z|2025-01-31T23:00:00Z|null|-9223372036854775808|null");
        assertThat(schemas)
                .extracting(schema ->
                        schema.getField("paid").schema().getTypes().get(1).getProp("logicalType"))
                .containsExactly("timestamp-micros", "local-timestamp-micros");
    }

    @Test
    void theSchemasForMixedKindsOfTimeAreBounded() {
        List<String> names = IntStream.range(0, 70).mapToObj(i -> "t" + i).toList();
        files.cube = CubeFile.parse(
                "{name: s, time_zone: Asia/Tokyo, keep_events: true, dimensions: [], attributes: %s}"
                        .formatted(names.stream()
                                .map(name -> "{name: " + name + ", type: timestamp}")
                                .toList()),
                "cube");
        Random random = new Random(1);
        StringBuilder text = new StringBuilder(String.join(",", names));
        for (int row = 0; row <= TimeKinds.COMBINATIONS_MAX; row++) {
            if (row == 50) {
                Path some = files.write("some", text.toString());
                assertThat(consumed(some, new ArrayList<>())).hasSize(50).isEqualTo(files.read(some));
            }
            text.append('\n')
                    .append(String.join(
                            ",",
                            names.stream()
                                    .map(name -> "2024-03-01T10:00:00" + (random.nextBoolean() ? "Z" : ""))
                                    .toList()));
        }
        assertThatThrownBy(() -> consumed(files.write("all", text.toString()), new ArrayList<>()))
                .hasMessageContaining("line 258: times with and without a zone");
    }

    @Test
    void aFieldReadInTwoWaysTravelsOnlyIfItsTextMeansTheSameToAConsumer() {
        files.cube = FileFixture.cube("levels: [day]", "{name: rate, field: city, scale: 3}");
        Path plain = files.write("plain", "sold_at;city\n2024-03-01;0.20\n");
        assertThat(consumed(plain, new ArrayList<>())).containsExactly("2024-03-01|0.20|0.200");
        Path grouped = files.write("grouped", "sold_at;city\n2024-03-01;1.200\n2024-03-01;1.200.000\n");
        assertThatThrownBy(() -> consumed(grouped, new ArrayList<>()))
                .hasMessageContaining("line 2: the cube reads city both as text");
        files.cube = CubeFile.parse(
                "{name: s, keep_events: true, dimensions: [], attributes: [city, {name: at, field: city, type: timestamp}]}",
                "cube");
        assertThatThrownBy(() -> consumed(files.write("dates", "n,city\n1,13/2/2024\n1,1/2/2024\n"), new ArrayList<>()))
                .hasMessageContaining("line 3: the cube reads city both as text");
    }
}
