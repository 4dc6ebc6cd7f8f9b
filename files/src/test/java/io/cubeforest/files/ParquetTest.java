package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.Fields;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetTest {
    private final FileFixture files;

    ParquetTest(@TempDir Path directory) {
        this.files = new FileFixture(directory);
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "zstd-v2", "gzip-int96", "lz4"})
    void readsEachCodecAndKindOfPage(String name) {
        assertThat(files.read(files.fixture(name + ".parquet")))
                .containsExactly("2024-03-01|Zürich|19.99", "2024-12-31|null|-4.50");
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "zstd-v2"})
    void readsEachType(String name) {
        List<String> values = new ArrayList<>();
        Fields fields = Fields.of(Stream.of(
                        "sold_at",
                        "utc_millis",
                        "utc_nanos",
                        "date",
                        "clock",
                        "Wide (€)",
                        "long",
                        "float",
                        "unsigned",
                        "unsigned_int",
                        "paid",
                        "shop.name",
                        "tags.channel")
                .map(field -> new Field(field, false))
                .toList());
        try (InputTables tables = files.open(files.fixture(name + ".parquet"))) {
            tables.forEach(table ->
                    table.scan(fields, 2, bytes -> {}, (ordinal, row, cells) -> values.add(Arrays.toString(cells))));
        }
        assertThat(values)
                .containsExactly(
                        "[2024-03-01T13:45, 2024-03-01T13:45:00Z, 2024-03-01T13:45:00Z, 2024-03-01, 13:45:00, 19.9900000000, 19.99, 19.99, 18446744073709551615, 4294967295, true, north, web]",
                        "[2024-12-31T23:59:59, 2024-12-31T23:59:59Z, 2024-12-31T23:59:59Z, 2024-12-31, 23:59:59, -4.5000000000, -4.50, -4.5, 1, 1, false, null, null]");
    }

    @Test
    void readsEveryRowGroupOfAGzippedFile() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            Files.copy(files.fixture("duckdb.parquet"), out);
        }
        assertThat(files.read(packed.toByteArray()))
                .isEqualTo(IntStream.range(0, 5000)
                        .mapToObj(i ->
                                "2024-03-0%d|city %d|%s".formatted(1 + i / 1440, i % 7, BigDecimal.valueOf(i * 25L, 2)))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "zstd-v2"})
    void takesEventsFromAList(String name) {
        files.cube = CubeFile.parse(
                "{name: sales, source: {each: lines}, dimensions: [{name: place, levels: [sku]}], measures: [quantity]}",
                "cube");
        assertThat(files.read(files.fixture(name + ".parquet"))).containsExactly("tea|2", "jam|1", "tea|4");
    }

    @Test
    void namesACodecThatIsNotRead() {
        assertThatThrownBy(() -> files.read(files.fixture("brotli.parquet")))
                .hasMessageContaining("compressed with BROTLI");
    }

    @Test
    void aDamagedFileIsReadOrRefusedAndNeverCrashes() throws IOException {
        byte[] whole = Files.readAllBytes(files.fixture("snappy.parquet"));
        assertThatThrownBy(() -> files.read(Arrays.copyOf(whole, whole.length - 1)))
                .hasMessageContaining("damaged or cut off");
        int refused = 0;
        for (int at = 5; at < whole.length; at += 37) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 0x55;
            try {
                files.read(damaged);
            } catch (CubeforestException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(15);
    }
}
