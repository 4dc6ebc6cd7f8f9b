package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.store.Heartbeat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EraseCommandTest {
    @TempDir
    private Path directory;

    private Path load(String settings) throws IOException {
        Path cube = Files.writeString(directory.resolve("cube.yaml"), """
                name: sales
                time_zone: Europe/Paris
                dimensions:
                  - {name: time, type: time, field: at, levels: [year, month, day]}
                  - {name: buyer, levels: [{name: customer, optional: true}]}
                measures: [{name: amount, scale: 2}]
                """ + settings);
        Path rows = Files.writeString(directory.resolve("sales.csv"), """
                at,customer,amount,order_id
                2026-03-01T10:00:00.25Z,Ann,1,1
                2026-03-01T11:00:00Z,Zebulon,20,2
                2026-03-02T12:00:00Z,ZEBULON,300,3
                2026-03-02T13:00:00Z,,4000,4
                """);
        Path store = directory.resolve("store");
        CommandResult.run("load", "--cube", cube, "--store", store, rows).succeeded();
        return store;
    }

    private static String sum(Path store) {
        return CommandResult.run("query", "--store", store, "--format", "csv", "SELECT sum(amount) FROM sales")
                .succeeded()
                .out()
                .lines()
                .toList()
                .get(1);
    }

    /** Lists the files under a directory that have some text among their bytes. */
    static List<Path> filesWith(Path directory, String text) throws IOException {
        List<Path> found = new ArrayList<>();
        try (Stream<Path> files = Files.walk(directory)) {
            // Closing a lock's file would release a lock that this process holds.
            for (Path file : files.filter(each -> each.toFile().length() > 0 && Files.isRegularFile(each))
                    .toList()) {
                try {
                    if (new String(Files.readAllBytes(file), ISO_8859_1).contains(text)) {
                        found.add(file);
                    }
                } catch (NoSuchFileException expected) {
                    // A running ingest has just replaced it.
                }
            }
        }
        return found;
    }

    @Test
    void showsWhatMatchesAndErasesOnlyWhenTold() throws IOException {
        Path store = load("");
        CommandResult.run("rebuild", "--store", store, "--from-store").succeeded();
        new Heartbeat(Instant.now(), Heartbeat.State.FAILED, "'Zebulon' is no number", "sales", 0, Map.of())
                .write(store);
        List<Object> erase = List.of("erase", "--store", store, "--where", "customer = 'Zebulon'");

        assertThat(CommandResult.run(erase).succeeded().out())
                .contains("1 of 4 events matches", "previous generation", "--yes")
                .containsPattern("Zebulon +1 +20.00");
        assertThat(sum(store)).isEqualTo("4321.00");
        assertThat(filesWith(store, "Zebulon")).hasSize(3);

        assertThat(CommandResult.run(erase, "--yes").succeeded().out()).contains("Erased 1 event.");
        assertThat(sum(store)).isEqualTo("4301.00");
        assertThat(filesWith(store, "Zebulon")).isEmpty();
        assertThat(CommandResult.run("status", "--store", store).out())
                .containsPattern("Erased +1 event at .*, by customer")
                .doesNotContain("Previous");
        CommandResult.run("verify", "--store", store).succeeded();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "lower(customer) = 'zebulon'                          | 4001.00",
                "coalesce(customer, 'Ann') = 'Ann' AND year = 2026    | 320.00",
                "upper(customer) = 'NOBODY'                           | 4321.00",
                "extract(day FROM day) = 2                            | 21.00",
                "date_trunc('day', sold_at) = '2026-03-01'            | 4300.00",
                "customer IS NULL                                     | 321.00",
                "day = DATE '2026-03-02' AND amount * 2 > 1000        | 321.00",
                "sold_at < '2026-03-01T12:30:00'                      | 4300.00",
                "order_id IN (1, 3) OR time.month = '2025-01' -- why  | 4020.00",
                "customer <> 'Ann'                                    | 4001.00",
                "FALSE                                                | 4321.00"
            })
    void takesAQuerysConditions(String where, String left) throws IOException {
        Path store = load("""
                keep_events: true
                attributes: [{name: order_id, type: integer}, {name: sold_at, field: at, type: timestamp}]
                """);
        CommandResult.run("erase", "--store", store, "--where", where, "--yes").succeeded();
        assertThat(sum(store)).isEqualTo(left);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "custmer = 'Ann'                              | 'customer'",
                "customer = \"Ann\"                           | single quotes",
                "amount > 5                                   | keep_events",
                "day = '2026-13-01'                           | 2026-13-01",
                "customer = 'Ann') OR (TRUE                   | parenthesis",
                "customer IN (SELECT customer FROM sales)     | only columns",
                "lower(customer) = 3                          | line 1, column 17",
                "count(*) > 1                                 | WHERE"
            })
    void refusesOtherConditionsAndChangesNothing(String where, String reason) throws IOException {
        Path store = load("");
        CommandResult refused = CommandResult.run("erase", "--store", store, "--where", where, "--yes");
        assertThat(refused.err()).contains(reason);
        assertThat(sum(store)).isEqualTo("4321.00");
    }
}
