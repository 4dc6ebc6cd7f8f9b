package io.cubeforest.cli;

import static io.cubeforest.cli.CommandResult.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesIT {
    private static final String HEADER = "Sold (at);store.city;Qty;Unit Price\n";
    private static final String SALES = HEADER + "30.03.2025 02:30;Köln;8;0,125\n29.03.2025 23:30 UTC;;-2;1.000,50 €\n";
    private static final String BY_HOUR =
            "SELECT hour, city, sum(revenue) AS revenue FROM sales GROUP BY hour, city ORDER BY hour";
    private static final List<String> ANSWER =
            List.of("hour,city,revenue", "2025-03-30T00,,-2001.00", "2025-03-30T02,Köln,1.00");

    @TempDir
    Path directory;

    private Path cube;
    private Path store;

    @BeforeEach
    void writeCube() throws IOException {
        store = directory.resolve("store");
        cube = write("cube.yaml", """
                name: sales
                time_zone: Europe/Berlin
                dimensions:
                  - {name: time, type: time, field: Sold (at), levels: [day, hour]}
                  - {name: place, levels: [{name: city, field: store.city}]}
                measures: [{name: revenue, product: [Qty, Unit Price], scale: 2}]
                """);
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name), text);
    }

    private static CommandResult runOnKafka(String topic, Object... words) {
        return run(List.of(KafkaFixture.shared().command(topic, words)));
    }

    private List<String> answer() {
        return run("query", "--store", store, "--format", "csv", BY_HOUR)
                .succeeded()
                .out()
                .lines()
                .toList();
    }

    @Test
    void loadsGzipFromAPipeAndKnowsItsContentAfterwards() throws Exception {
        Path file = write("sales.csv", SALES);
        try (CubeforestProcess load = CubeforestProcess.builder()
                .through("sh", "-c", "gzip -c \"$0\" | \"$@\"", file.toString())
                .start("load", "--cube", cube, "--store", store, "-")) {
            assertThat(load.awaitExit()).as(load.err()).isZero();
            assertThat(load.out()).contains("loaded 2 events");
        }
        CommandResult again = run("load", "--cube", cube, "--store", store, file);
        assertThat(again.exit()).isEqualTo(2);
        assertThat(again.err()).contains("already loaded", "standard input");
        assertThat(answer()).isEqualTo(ANSWER);
    }

    @Test
    void publishesNothingOfAFileWithABadRowUntilItIsSetAside() throws IOException {
        KafkaFixture kafka = KafkaFixture.shared();
        String topic = kafka.uniqueName("published");
        Path file = write("sales.csv", SALES + "31.03.2025;Bonn;many;1\n");
        CommandResult refused = runOnKafka(topic, "publish", "--cube", cube, file);
        assertThat(refused.exit()).isEqualTo(2);
        assertThat(refused.err()).contains("sales.csv, line 4, column 'Qty': 'many'");
        try (TopicAdmin topics = kafka.clients().topics()) {
            assertThat(topics.find(topic)).isEmpty();
            Path aside = directory.resolve("bad.jsonl");
            runOnKafka(topic, "publish", "--cube", cube, "--partitions", 3, "--bad-rows", aside, file)
                    .succeeded();
            assertThat(aside).content().contains("31.03.2025;Bonn;many;1");
            assertThat(topics.require(topic).partitions()).hasSize(3);
        }
        runOnKafka(topic, "ingest", "--cube", cube, "--store", store, "--until-caught-up")
                .succeeded();
        assertThat(answer()).isEqualTo(ANSWER);
    }

    @Test
    void warnsOfAFileThatIsPublishedTwice() throws IOException {
        KafkaFixture kafka = KafkaFixture.shared();
        String topic = kafka.uniqueName("published");
        String row = HEADER + "2025-03-30;Ulm;1;1\n";
        assertThat(runOnKafka(topic, "publish", "--cube", cube, write("a.csv", row))
                        .succeeded()
                        .err())
                .doesNotContain("twice");

        Path other = write("c.csv", row + "2025-03-31;Ulm;1;1\n");
        assertThat(runOnKafka(topic, "publish", "--cube", cube, write("b.csv", row), other)
                        .succeeded()
                        .err())
                .contains("b.csv was already published", "a.csv")
                .doesNotContain("c.csv");
        assertThat(kafka.readAll(topic)).hasSize(4);
    }

    @Test
    void aFailureWhileSendingLeavesConsumersWithNone() throws IOException {
        KafkaFixture kafka = KafkaFixture.shared();
        String topic = kafka.newTopic(1, Map.of());
        Path small = write("small.properties", "max.request.size=2000\nbuffer.memory=8000\nbatch.size=1000\n");
        Path file = write(
                "sales.csv",
                HEADER + "2025-03-30;Köln;1;1\n".repeat(3000) + "2025-03-30;" + "x".repeat(4000) + ";1;1\n");
        CommandResult failed = runOnKafka(topic, "publish", "--cube", cube, "--kafka-config", small, file);
        assertThat(failed.exit()).isNotZero();
        assertThat(failed.err()).contains("max.request.size", "Nothing was published");
        assertThat(kafka.readAll(topic)).isEmpty();

        failed = runOnKafka(topic, "publish", "--cube", cube, "--kafka-config", small, "--no-transaction", file);
        assertThat(failed.err()).contains("Some of the events may have been sent");
        assertThat(kafka.readAll(topic)).isNotEmpty();
    }

    @Test
    void initPrintsEveryFlagThatLoadNeeds() throws IOException {
        Path file = write(
                "sales.csv", "date;city;amount\n01/02/2024;a;1,250\n02/01/2024;b;7\n03/01/2024;b;9\nTotal;;1,266\n");
        CommandResult init =
                run("init", file, "--dates", "dmy", "--decimal-mark", "point").succeeded();
        write("cube.yaml", init.out());
        List<String> printed = init.err().lines().toList();
        assertThat(runLine(printed.get(printed.size() - 1)).succeeded().out()).contains("loaded 3 events", "1 bad row");
        assertThat(run(
                                "query",
                                "--store",
                                store,
                                "--format",
                                "csv",
                                "SELECT sum(amount) FROM sales WHERE month = '2024-02'")
                        .out())
                .contains("1250.00");
    }

    /** Runs a shell's command line as if in the test's directory. */
    private CommandResult runLine(String line) {
        List<Object> words = new ArrayList<>();
        for (MatchResult word : Pattern.compile("\"([^\"]*)\"|'([^']*)'|\\S+")
                .matcher(line)
                .results()
                .skip(1)
                .toList()) {
            String text = word.group(1) != null ? word.group(1) : word.group(2) != null ? word.group(2) : word.group();
            words.add(text.matches("store|[\\w-]+\\.(csv|yaml|jsonl)") ? directory.resolve(text) : text);
        }
        return run(words);
    }
}
