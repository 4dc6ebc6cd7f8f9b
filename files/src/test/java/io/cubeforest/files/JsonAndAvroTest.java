package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonAndAvroTest {
    private static final String FIRST =
            "{\"sold_at\": \"13/02/2024\", \"city\": \"a\", \"amount\": 92233720368547758.07}";
    private static final String SECOND = "{\"Sold At\": \"01/02/2024\", \"amount\": \"$2.50\", \"other\": [NaN]}";
    private static final Schema SALE = new Schema.Parser().parse("""
            {"type": "record", "name": "Sale", "fields": [
              {"name": "sold_at", "type": {"type": "long", "logicalType": "timestamp-millis"}},
              {"name": "amount", "type": "double"},
              {"name": "city", "type": ["null", "string"]}]}""");

    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s\n%s\n", "// note\r\n%s\r\n\r\n%s", "[%s,%s]", "[\n%s,\n%s,\n]\n", "[%s]\n[%s]"})
    void readsLinesAndArraysExactlyAndByTheColumnsConventions(String layout) {
        String text = layout.replaceFirst("%s", FIRST).replace("%s", SECOND);
        assertThat(files.read(text)).containsExactly("2024-02-13|a|92233720368547758.07", "2024-02-01|null|2.50");
    }

    @Test
    void readsIndentedObjectsOneAfterAnother() {
        assertThat(files.read((FIRST + "\n" + SECOND).replace("{", "{\n  ").replace("}", "\n}")))
                .hasSize(2);
    }

    @Test
    void aBrokenLineIsABadRowButABrokenArrayStops() {
        files.badRows = BadRows.skipped();
        assertThat(files.read("{\"sold_at\": \"13/\n" + FIRST + "\n[1]\n" + SECOND))
                .hasSize(2);
        assertThat(files.badRows.first()).hasSize(2).first().asString().contains("line 1: the JSON is cut off");
        assertThatThrownBy(() -> files.read("[\n" + FIRST + ",\n" + SECOND))
                .hasMessageContaining("line 3: the JSON is cut off");
    }

    @Test
    void aKeyThatNoRowHasIsPointedOut() {
        assertThat(files.read("{\"sold_at\": 0, \"city\": \"a\", \"amuont\": 1}"))
                .containsExactly("1970-01-01|a|null");
        assertThat(files.notes).containsExactly("no row has a value for 'amount'; did you mean 'amuont'?");
    }

    private static byte[] container(String codec, double... amounts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataFileWriter<GenericRecord> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
            writer.setCodec(CodecFactory.fromString(codec)).create(SALE, bytes);
            for (int i = 0; i < amounts.length; i++) {
                writer.append(new GenericRecordBuilder(SALE)
                        .set("sold_at", -1L)
                        .set("amount", amounts[i])
                        .set("city", "a")
                        .build());
                if (i == 1) {
                    writer.sync();
                }
            }
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2", "xz"})
    void readsAnAvroContainerOnPastABadRecord(String codec) throws IOException {
        files.badRows = BadRows.skipped();
        assertThat(files.read(container(codec, Double.NaN, 19.99, 0.1 + 0.2)))
                .containsExactly("1969-12-31|a|19.99", "1969-12-31|a|0.30");
        assertThat(files.badRows.first()).singleElement().asString().contains("record 1", "amount", "NaN");
    }

    @Test
    void anAvroFileFillsAttributes() throws IOException {
        files.cube = CubeFile.parse("""
                {name: s, keep_events: true, dimensions: [], attributes: [{name: sold_at, type: timestamp}, city,
                  {name: amount, type: integer}, {name: note, optional: true}]}""", "cube");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>(SALE)).create(SALE, out)) {
            writer.append(new GenericRecordBuilder(SALE)
                    .set("sold_at", -1L)
                    .set("amount", 7.0)
                    .set("city", "")
                    .build());
        }
        assertThat(files.read(out.toByteArray())).containsExactly("1969-12-31T23:59:59.999Z|null|7|null");
    }

    @Test
    void aDoubleThatHasLostDigitsIsNoMember() {
        files.cube = CubeFile.parse("{name: s, dimensions: [{name: d, levels: [amount]}]}", "cube");
        assertThatThrownBy(() -> files.read(container("null", 1, 0x1p53)))
                .hasMessageContainingAll("record 2", "lost its last digits", "1 of 2 rows");
    }

    @Test
    void aContainerThatIsCutOffAnywhereInABlockIsRefused() throws IOException {
        byte[] whole = container("null", 1, 2, 3);
        int lastBlock = container("null", 1, 2).length;
        for (int length = lastBlock + 1; length < whole.length; length++) {
            byte[] part = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> files.read(part)).hasMessageContaining("cut off");
        }
    }

    @Test
    void aDamagedContainerIsReadOrRefusedButNeverCrashes() throws IOException {
        byte[] whole = container("deflate", 1, 2, 3);
        int refused = 0;
        for (int at = 4; at < whole.length; at += 2) {
            byte[] damaged = whole.clone();
            damaged[at] ^= (byte) 0xa5;
            try {
                assertThat(files.read(damaged)).hasSize(3);
            } catch (CubeforestException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(whole.length / 4);
    }
}
