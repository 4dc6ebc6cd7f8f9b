package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cube of 30 dimensions and 50 attributes, from a file and from a topic. */
class WideCubeIT {
    private static final int EVENTS = 3000;
    private static final int PLAIN_DIMENSIONS = 29;
    private static final int PLAIN_ATTRIBUTES = 48;
    private static final List<String> TYPES = List.of("text", "integer", "timestamp");
    private static final Instant START = Instant.parse("2025-10-25T00:00:00Z");
    private static final String ALL = "SELECT * FROM sales ORDER BY id";

    @TempDir
    Path directory;

    @Test
    void filesAndTopicsGiveTheSameEventsAndAnAttributeBecomesALevel() throws Exception {
        List<List<String>> rows =
                IntStream.range(0, EVENTS).mapToObj(WideCubeIT::row).toList();
        String header = "id,sold_at,amount," + each(PLAIN_DIMENSIONS, i -> "d" + i) + ","
                + each(PLAIN_ATTRIBUTES, i -> "a" + i);
        Path file = Files.writeString(
                directory.resolve("sales.csv"),
                rows.stream().map(row -> String.join(",", row)).collect(Collectors.joining("\n", header + "\n", "\n")));
        Path cube = Files.writeString(directory.resolve("cube.yaml"), cube());
        Path loaded = directory.resolve("loaded");
        Path ingested = directory.resolve("ingested");
        KafkaFixture kafka = KafkaFixture.shared();
        String topic = kafka.uniqueName("wide");

        run("load", "--cube", cube, "--store", loaded, file);
        run(List.of(kafka.command(topic, "publish", "--cube", cube, "--partitions", 3, file)));
        run(List.of(kafka.command(
                topic, "ingest", "--cube", cube, "--store", ingested, "--batch-size", 700, "--until-caught-up")));

        assertThat(ask(ingested, ALL)).isEqualTo(ask(loaded, ALL));
        String inFileOrder = "SELECT " + header + " FROM sales ORDER BY id";
        List<String> written = ask(ingested, inFileOrder);
        assertThat(written.stream().map(WideCubeIT::withInstants))
                .containsExactlyElementsOf(
                        rows.stream().map(row -> String.join(",", row)).toList());

        Files.writeString(
                cube,
                cube().replace("{name: a0, type: text},", "")
                        .replace("{name: d0,", "{name: a0, levels: [a0]},{name: d0,"));
        run("rebuild", "--cube", cube, "--store", ingested, "--from-store");
        Map<String, Long> counts = rows.stream()
                .map(row -> row.get(3 + PLAIN_DIMENSIONS))
                .filter(value -> !value.isEmpty())
                .collect(Collectors.groupingBy(value -> value, TreeMap::new, Collectors.counting()));
        String byLevel = "SELECT a0, count(*) FROM sales WHERE a0 IS NOT NULL GROUP BY a0 ORDER BY a0";
        assertThat(ask(ingested, byLevel))
                .isEqualTo(ask(loaded, byLevel))
                .isEqualTo(counts.entrySet().stream()
                        .map(count -> count.getKey() + "," + count.getValue())
                        .toList());
        assertThat(ask(loaded, "EXPLAIN " + byLevel).toString()).contains("(scan)");
        assertThat(ask(ingested, "EXPLAIN " + byLevel).toString()).doesNotContain("(scan)");
        assertThat(ask(ingested, inFileOrder)).isEqualTo(written);
        String status = CommandResult.run("status", "--store", loaded, "--format", "json")
                .succeeded()
                .out();
        JsonNode store = new ObjectMapper().readTree(status);
        assertThat(store.get("event_bytes").asLong())
                .isStrictlyBetween(
                        store.get("bytes").asLong() / 2, store.get("bytes").asLong());
        run("verify", "--store", loaded);
        run("verify", "--store", ingested);
    }

    private static String cube() {
        return """
                name: sales
                time_zone: Europe/Berlin
                keep_events: true
                dimensions: [{name: time, type: time, field: sold_at, levels: [day, hour]}, %s]
                measures: [{name: amount, scale: 2}]
                attributes: [{name: id, type: integer}, {name: sold_at, type: timestamp}, %s]
                """.formatted(
                        each(PLAIN_DIMENSIONS, i -> "{name: d%1$d, levels: [d%1$d]}".formatted(i)),
                        each(PLAIN_ATTRIBUTES, i -> "{name: a%d, type: %s}".formatted(i, TYPES.get(i % 3))));
    }

    private static List<String> row(int id) {
        Random random = new Random(id * 7919L);
        List<String> row = new ArrayList<>(List.of(Integer.toString(id), time(random), random.nextInt(1000) + ".25"));
        for (int i = 0; i < PLAIN_DIMENSIONS; i++) {
            row.add("m" + random.nextInt(2 + i * i));
        }
        for (int i = 0; i < PLAIN_ATTRIBUTES; i++) {
            List<String> ofType = List.of(
                    "é" + random.nextInt(5 + 100 * i), Long.toString(random.nextLong() >> (i - 1)), time(random));
            row.add(random.nextInt(10) == 0 ? "" : ofType.get(i % 3));
        }
        return row;
    }

    /** Returns one of three days, on the second of which Berlin's clocks go back. */
    private static String time(Random random) {
        return START.plusNanos(1000 * random.nextLong(3 * 86_400_000_000L)).toString();
    }

    /** Spells a line's timestamps in UTC. */
    private static String withInstants(String line) {
        List<String> cells = new ArrayList<>(List.of(line.split(",", -1)));
        cells.replaceAll(cell ->
                cell.contains(":") ? OffsetDateTime.parse(cell).toInstant().toString() : cell);
        return String.join(",", cells);
    }

    private static String each(int count, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(","));
    }

    private static void run(Object... words) {
        CommandResult.run(words).succeeded();
    }

    private static List<String> ask(Path store, String sql) {
        return CommandResult.run("query", "--store", store, "--format", "csv", sql)
                .succeeded()
                .out()
                .lines()
                .skip(1)
                .toList();
    }
}
