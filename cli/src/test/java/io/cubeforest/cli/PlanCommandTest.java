package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
    static final String CUBE = """
            name: sales
            dimensions:
              - {name: time, type: time, field: at, levels: [year, month, day]}
              - {name: place, levels: [country, city]}
              - {name: product, levels: [sku]}
            measures: [{name: amount}]
            """;

    @TempDir
    Path directory;

    private Path cube;
    private Path sales;

    @BeforeEach
    void writeFiles() throws IOException {
        cube = Files.writeString(directory.resolve("cube.yaml"), CUBE);
        sales = Files.writeString(
                directory.resolve("sales.csv"),
                IntStream.range(0, 3000)
                        .mapToObj(i -> "%s,c%d,t%d,s%d,%d\n"
                                .formatted(LocalDate.of(2024, 1, 1).plusDays(i / 5), i % 4, i % 12, i % 37, i % 90))
                        .collect(Collectors.joining("", "at,country,city,sku,amount\n", "")));
    }

    @Test
    void aCubeAloneHasCountsButNoSizes() throws IOException {
        JsonNode full = json("--cube", cube);
        JsonNode pruned = json("--cube", cube, "--max-search-cost", 31);

        assertThat(full.get("nodes").intValue()).isEqualTo(24);
        assertThat(full.get("leaves").intValue()).isEqualTo(12);
        assertThat(full.get("template")).hasSize(24);
        assertThat(full.get("bytes").isNull()).isTrue();
        assertThat(pruned.get("nodes").intValue()).isEqualTo(19);
        assertThat(pruned.get("search_cost").intValue()).isEqualTo(31);
    }

    @Test
    void drawsSpinesAndPrunedNodes() throws IOException {
        Files.writeString(cube, """
                name: sales
                dimensions: [{name: place, levels: [country, city]}, {name: product, levels: ['<b>"sku"']}]
                forest: {prune: [country]}
                """);

        assertThat(plan("--cube", cube).succeeded().out()).containsSubsequence("""
                total
                ├── country (pruned)
                │   ┕━━ city
                │       ┕━━ <b>"sku"
                └── <b>"sku"
                """, "search cost   unknown");
        assertThat(plan("--cube", cube, "--format", "mermaid").out())
                .startsWith("flowchart")
                .contains("n1[\"country (pruned)\"]:::pruned", "n1 --> n2", "n0 -.-> n4", "#60;b#62;#34;sku#34;");
    }

    @Test
    void filesAndTheirStoreGiveTheSameMeasurements() throws IOException {
        Path store = directory.resolve("store");
        CommandResult.run("load", "--cube", cube, "--store", store, sales).succeeded();

        for (JsonNode json : List.of(
                json("--cube", cube, "--sample", sales, "--max-search-cost", 3),
                json("--store", store, "--max-search-cost", 3))) {
            assertThat(json.get("events").intValue()).isEqualTo(3000);
            assertThat(json.get("fanouts").get(2)).hasToString("{\"from\":\"country\",\"to\":\"city\",\"most\":3}");
            assertThat(json.get("forest").asText()).contains("prune: [country]");
        }
    }

    @Test
    void frequentQueriesKeepTheirPaths() throws IOException {
        Path queries = Files.writeString(directory.resolve("frequent.sql"), """
                SELECT country, sum(amount) FROM sales WHERE month = ? GROUP BY country;
                SELECT count(DISTINCT sku) FROM sales WHERE year = 2024 OR NOT year IN (1999);
                """);

        assertThat(plan(
                                "--cube",
                                cube,
                                "--max-search-cost",
                                400,
                                "--queries",
                                queries,
                                "--keep-order",
                                "--format",
                                "yaml")
                        .succeeded()
                        .out())
                .isEqualToNormalizingNewlines("""
                        forest:
                          order: [time, place, product]
                          prune: [month, year]
                          keep: [month/country, year/sku]
                        """);

        Files.writeString(cube, CUBE + "forest: {prune: [month]}");
        assertThat(plan("--cube", cube, "--queries", queries).succeeded().err())
                .contains("no compatible path for month, country")
                .doesNotContain("sku");

        Files.writeString(queries, "SELECT count(*) FROM sales;\nSELECT contry FROM sales GROUP BY 1");
        assertThat(plan("--cube", cube, "--queries", queries).err()).contains("frequent.sql: line 2", "'country'");
    }

    @Test
    void writingReplacesOnlyTheForestSection() throws IOException {
        String before = "\uFEFF# Ours\r\nforest:\r\n  # old\r\n  prune:\r\n  - year\r\n\r\n# The table\r\n";
        String rest = CUBE.replace("\n", "\r\n");
        Files.writeString(cube, before + rest);

        plan("--cube", cube, "--max-search-cost", 31, "--write").succeeded();

        assertThat(Files.readString(cube))
                .isEqualTo("\uFEFF# Ours\r\nforest:\r\n  order: [time, place, product]\r\n  prune: [month]\r\n\r\n"
                        + "# The table\r\n" + rest);
    }

    @Test
    void writingLeavesAloneAFileThatItCannotEdit() throws IOException {
        String flow = "{name: sales, dimensions: [{name: place, levels: [city]}]}";
        Files.writeString(cube, flow);

        assertThat(plan("--cube", cube, "--max-search-cost", 31, "--write").err())
                .contains("is unchanged", "--format yaml");
        assertThat(cube).hasContent(flow);
    }

    @Test
    void aSmallSampleIsUsedWithAWarning() throws IOException {
        Files.writeString(
                sales, "at,country,city,sku,amount\n2024-01-01,a,b,c,1\n2024-01-02,a,b,c,oops\n2024-01-03,a,b,c,2\n");

        assertThat(plan("--cube", cube, "--sample", sales, "--max-search-cost", 5)
                        .succeeded()
                        .err())
                .contains("1 bad row", "probably missed members of city");
    }

    @Test
    void countsAFullForestThatIsPastTheNodeLimit() throws IOException {
        Files.writeString(
                cube,
                IntStream.range(0, 8)
                        .mapToObj(i -> "  - {name: d#, levels: [a#, b#, c#]}\n".replace("#", "" + i))
                        .collect(Collectors.joining("", "name: wide\ndimensions:\n", "")));
        JsonNode json = json("--cube", cube, "--keep-order");

        assertThat(json.get("nodes").intValue()).isEqualTo(65_536);
        assertThat(json.get("leaves").intValue()).isEqualTo(16_384);
        assertThat(json.get("fits").booleanValue()).isFalse();
        assertThat(plan("--cube", cube, "--keep-order").succeeded().out()).contains("65,536 nodes", "forest.trees");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --max-search-cost 0     | at least 1
            --write                 | --write needs
            --batch-size 0          | --batch-size must be
            --max-events 5          | needs --topic
            --topic sales           | --bootstrap-server
            --store nowhere         | no store in nowhere
            --store a --sample b    | only one of
            --queries nowhere.sql   | no file nowhere.sql
            """)
    void mistakesAreNamed(String flags, String message) {
        CommandResult result = plan("--cube", cube, List.of(flags.split(" ", -1)));

        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }

    private static CommandResult plan(Object... flags) {
        return CommandResult.run("plan", flags);
    }

    static JsonNode json(Object... flags) throws IOException {
        return new ObjectMapper()
                .readTree(plan(flags, "--format", "json").succeeded().out());
    }
}
