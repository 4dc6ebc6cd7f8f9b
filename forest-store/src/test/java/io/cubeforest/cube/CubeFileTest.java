package io.cubeforest.cube;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CubeFileTest {
    private static final String YAML = """
            name: sales
            time_zone: Europe/Berlin
            dimensions:
              - name: location
                levels: [country, {name: city, field: store.city}, {name: store, field: 'Nr. "Größe"', type: integer}]
              - name: time
                type: time
                field: sold_at
                format: d/M/yyyy
                hierarchies: [[year, {name: period, unit: month}, day], [year, week, day]]
              - name: product
                hierarchies: [[brand, sku], [category, {name: sku, optional: true}]]
            measures:
              - {name: amount, scale: 2, aggregates: [sum, min]}
              - {name: revenue, product: [Quantity, UnitPrice], scale: 3, rounding: half_even}
            forest:
              prune: [week, year/country]
            retention: 400d
            """;

    private static final String WITH_ATTRIBUTES = YAML + """
            keep_events: true
            attributes:
              - order_id
              - {name: line, field: Line No., type: integer, optional: true}
              - {name: sold, field: Sold At, type: timestamp}
              - {name: paid, type: timestamp, format: epoch_seconds, wall_clock: true}
            """;

    @Test
    void readsAttributes() {
        Cube cube = CubeFile.parse(WITH_ATTRIBUTES, "cube.yaml");
        assertThat(cube.attributes())
                .extracting(
                        Attribute::field,
                        Attribute::type,
                        Attribute::timeFormat,
                        Attribute::isWallClock,
                        Attribute::timeDimensions)
                .containsExactly(
                        tuple(new Field("order_id", false), Attribute.Type.TEXT, null, false, List.of()),
                        tuple(new Field("Line No.", true), Attribute.Type.INTEGER, null, false, List.of()),
                        tuple(
                                new Field("Sold At", false),
                                Attribute.Type.TIMESTAMP,
                                "d/M/yyyy",
                                false,
                                List.of(cube.dimensions().get(1))),
                        tuple(new Field("paid", false), Attribute.Type.TIMESTAMP, "epoch_seconds", true, List.of()));
        assertThat(CubeFile.parse(CubeFile.format(cube), "again"))
                .usingRecursiveComparison()
                .isEqualTo(cube);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            epoch_seconds      | epoch_millis          | 0
            optional: true     | optional: false       | 0
            Line No.           | line_no.              | 0
            Line No.           | Row                   | 2
            wall_clock: true   | wall_clock: false     | 2
            - order_id         | - {name: order_id, type: integer} | 2
            - order_id         | '# none'              | 1
            """)
    void anAttributeDiffersOnlyInWhatItStores(String before, String after, int lines) {
        assertThat(CubeFile.differences(
                        CubeFile.parse(WITH_ATTRIBUTES, "cube"),
                        CubeFile.parse(WITH_ATTRIBUTES.replace(before, after), "other")))
                .hasSize(lines);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            keep_events: true   | keep_events: false          | 21 | need 'keep_events: true'
            - order_id          | - Amount                    | 21 | used twice
            - order_id          | - LINE                      | 22 | used twice
            - order_id          | - {field: id}               | 21 | name
            No., type: integer  | No., type: intger           | 22 | did you mean 'integer'
            No., type: integer  | No., scale: 2               | 22 | scale
            No., type: integer  | No., format: d/M/yyyy       | 22 | only an attribute with 'type: timestamp'
            No., type: integer  | No., wall_clock: true       | 22 | only an attribute with 'type: timestamp'
            Sold At,            | Sold At, format: M/d/yyyy,  | 23 | set 'format' there
            Sold At,            | Sold At, wall_clock: true,  | 23 | set 'wall_clock' there
            epoch_seconds       | epoch_second                | 24 | did you mean 'epoch_seconds'
            """)
    void aMistakenAttributeIsReportedWithItsLineAndFix(String right, String wrong, int line, String advice) {
        assertThatThrownBy(() -> CubeFile.parse(WITH_ATTRIBUTES.replace(right, wrong), "cube.yaml"))
                .hasMessageStartingWith("cube.yaml, line " + line + ":")
                .hasMessageContaining(advice);
    }

    @Test
    void attributesAreBoundedAndATimestampIsOneTime() {
        String yaml = "{name: c, keep_events: true, dimensions: [%s], attributes: %s}";
        List<String> names = IntStream.rangeClosed(0, Cube.ATTRIBUTES_MAX)
                .mapToObj(i -> "a" + i)
                .toList();
        assertThat(CubeFile.parse(yaml.formatted("", names.subList(1, names.size())), "cube")
                        .attributes())
                .hasSize(Cube.ATTRIBUTES_MAX);
        assertThatThrownBy(() -> CubeFile.parse(yaml.formatted("", names), "cube"))
                .hasMessageContaining("at most 128 attributes");
        String two =
                "{name: t, type: time, levels: [day]}, {name: u, type: time, field: t, wall_clock: true, levels: [week]}";
        assertThatThrownBy(() -> CubeFile.parse(yaml.formatted(two, "[{name: t, type: timestamp}]"), "cube"))
                .hasMessageContaining("cannot be the time of both 't' and 'u'");
    }

    @Test
    void readsEverySetting() {
        Cube cube = CubeFile.parse(YAML, "cube.yaml");
        assertThat(cube.forest().order()).extracting(Dimension::name).containsExactly("time", "location", "product");
        assertThat(cube.level("STORE").field()).isEqualTo(new Field("Nr. \"Größe\"", false));
        assertThat(cube.level("period").unit()).isEqualTo(TimeUnit.MONTH);
        assertThat(cube.level("sku").parents()).extracting(Level::name).containsExactly("brand", "category");
        assertThat(cube.level("sku").field().optional()).isTrue();
        assertThat(cube.measure("revenue").fields()).extracting(Field::name).containsExactly("Quantity", "UnitPrice");
        assertThat(List.of(
                        cube.measure("amount").keepsMin(),
                        cube.measure("amount").keepsMax()))
                .containsExactly(true, false);
        assertThat(cube.retentionDays()).hasValue(400);
    }

    @Test
    void whatItWritesReadsBackTheSame() {
        Cube cube = CubeFile.parse(YAML, "cube.yaml");
        assertThat(CubeFile.parse(CubeFile.format(cube), "again"))
                .usingRecursiveComparison()
                .isEqualTo(cube);
    }

    @Test
    void spellingsAreNoDifferenceButMeaningsAre() {
        Cube cube = CubeFile.parse(YAML, "cube.yaml");
        assertThat(CubeFile.differences(
                        cube,
                        CubeFile.parse(
                                YAML.replace("d/M/yyyy", "M/d/yyyy")
                                        .replace("sold_at", "Sold At")
                                        .replace("400d", "9d"),
                                "other")))
                .isEmpty();
        assertThat(CubeFile.differences(cube, CubeFile.parse(YAML.replace("Europe/Berlin", "UTC"), "other")))
                .containsExactly("- time_zone: Europe/Berlin", "+ time_zone: UTC");
    }

    @Test
    void readsFilesAsEditorsSaveThem(@TempDir Path directory) throws IOException {
        for (byte[] bytes : List.of(("\uFEFF" + YAML.replace("\n", "\r\n")).getBytes(UTF_8), YAML.getBytes(UTF_16))) {
            assertThat(CubeFile.format(CubeFile.read(Files.write(directory.resolve("cube.yaml"), bytes))))
                    .isEqualTo(CubeFile.format(CubeFile.parse(YAML, "cube.yaml")));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            time_zone:          | timezone:                | 2  | did you mean 'time_zone'
            Europe/Berlin       | Europe/Berlim            | 2  | did you mean 'Europe/Berlin'
            type: integer       | type: interger           | 5  | did you mean 'integer'
            [country,           | [country, country,       | 5  | twice
            d/M/yyyy            | DD/MM/YYYY               | 9  | lower case
            d/M/yyyy            | epoch_second             | 9  | did you mean 'epoch_seconds'
            [year, week, day]   | [week, year, day]        | 10 | coarse to fine
            [year, week, day]   | [year, weak, day]        | 10 | not a unit of time
            [[brand, sku],      | [[brand],                | 12 | one finest level
            [[brand, sku],      | [[sku, category],        | 12 | both above and below
            name: amount,       | name: City,              | 14 | used twice
            scale: 2            | scale: 2.5               | 14 | whole number
            scale: 2            | scale: 2, scale: 3       | 14 | given twice
            [sum, min]          | [sum, median]            | 14 | choose from
            [sum, min]          | [sum, min                | 14 | not valid YAML
            [week,              | [day,                    | 17 | finest level
            [week,              | [weak,                   | 17 | did you mean 'week'
            year/country        | country/year             | 17 | no node has
            prune: [week, year/country] | order: [time]    | 17 | each dimension once
            prune: [week, year/country] | trees: [day/year] | 17 | adds nothing
            prune: [week, year/country] | trees: [year/brand, brand/year] | 17 | same aggregates
            400d                | 400                      | 18 | such as 400d
            """)
    void aMistakeIsReportedWithItsLineAndFix(String right, String wrong, int line, String advice) {
        assertThatThrownBy(() -> CubeFile.parse(YAML.replace(right, wrong), "cube.yaml"))
                .hasMessageStartingWith("cube.yaml, line " + line + ":")
                .hasMessageContaining(advice);
    }

    @Test
    void retentionNeedsAHandWrittenPathWithEveryLevel() {
        String yaml =
                "{name: c, retention: 9d, dimensions: [{name: t, type: time, levels: [month, day]}, {name: p, levels: [sku]}], measures: [], forest: {trees: [%s]}}";
        assertThat(CubeFile.parse(yaml.formatted("month/day/sku, sku"), "cube").retentionDays())
                .hasValue(9);
        assertThatThrownBy(() -> CubeFile.parse(yaml.formatted("month/day, sku"), "cube"))
                .hasMessageContaining("'retention' needs a path");
    }
}
