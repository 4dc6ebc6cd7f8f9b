package io.cubeforest.ingest.publish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.InputTables;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.store.Batch;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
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
            encoded.forEach(value -> {
                assertThat(value[0]).isZero();
                AvroInput in = new AvroInput().reset(value, 5, value.length - 5);
                builder.begin(batch);
                AvroEventReader.compile(schemas.get(ByteBuffer.wrap(value).getInt(1) - 1), builder.fields())
                        .read(in, builder);
                builder.add();
                assertThat(in.remaining()).isZero();
            });
        }
        return FileFixture.events(batch);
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
    void aFieldReadInTwoWaysTravelsOnlyIfItsTextMeansTheSameToAConsumer() {
        files.cube = FileFixture.cube("levels: [day]", "{name: rate, field: city, scale: 3}");
        Path plain = files.write("plain", "sold_at;city\n2024-03-01;0.20\n");
        assertThat(consumed(plain, new ArrayList<>())).containsExactly("2024-03-01|0.20|0.200");
        Path grouped = files.write("grouped", "sold_at;city\n2024-03-01;1.200\n2024-03-01;1.200.000\n");
        assertThatThrownBy(() -> consumed(grouped, new ArrayList<>()))
                .hasMessageContaining("line 2: the cube reads city both as text");
    }
}
