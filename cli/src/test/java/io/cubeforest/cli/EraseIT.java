package io.cubeforest.cli;

import static io.cubeforest.cli.EmbeddedNode.TOTAL;
import static io.cubeforest.cli.EraseCommandTest.filesWith;
import static io.cubeforest.cli.SalesFeed.eventually;
import static io.cubeforest.cli.SalesFeed.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.dev.DevRegistry;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class EraseIT {
    private static final String SECRET = "Zebulon";

    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    private Path directory;

    private static String erase(SalesFeed feed) {
        return CommandResult.run("erase", "--store", feed.store(), "--where", "shop = '" + SECRET + "'", "--yes")
                .succeeded()
                .out();
    }

    private CommandResult rebuild(SalesFeed feed, Object... flags) {
        return CommandResult.run(kafka.command(feed.topic(), "rebuild", "--store", feed.store()), flags);
    }

    @Test
    void erasesBesideIngestAndNoReplayOrRollbackBringsItBack() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.sendValues(json("a", 1), json(SECRET, 20), json(SECRET, 3).replace("3}", "0.5}"), json("a", 300));
        try (RunningIngest ingest = new RunningIngest(feed)) {
            feed.awaitAccepted(3);
            assertThat(filesWith(feed.store(), SECRET)).isNotEmpty();
            assertThat(erase(feed)).contains("Erased 1 event");
            feed.sendValues(json("a", 4000));
            feed.awaitAccepted(4);
            assertThat(feed.totals()).isEqualTo("3,4301");

            Files.writeString(
                    feed.cubeFile(), SalesFeed.CUBE_YAML.replace("{name: amount,", "{name: amount, scale: 1,"));
            rebuild(feed, "--cube", feed.cubeFile()).succeeded();
            assertThat(feed.totals()).isEqualTo("3,4301.0");
            assertThat(filesWith(feed.store(), SECRET)).isEmpty();

            feed.sendValues(json(SECRET, 50_000));
            rebuild(feed, "--rollback", "--accept-loss").succeeded();
            eventually(() -> feed.totals().equals("4,54301"));
            rebuild(feed).succeeded();
            assertThat(feed.totals()).isEqualTo("4,54301");
        }

        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML.replace("[shop]", "[{name: shop, field: till}]"));
        assertThat(rebuild(feed, "--cube", feed.cubeFile()).err()).contains("events were erased by [shop]");
    }

    @Test
    void aDeadLetterFromBeforeTheErasureStaysOut() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        try (DevRegistry registry = DevRegistry.start(directory.resolve("registry"), 0)) {
            List<Object> catchUp = List.of(
                    List.of("ingest", "--cube", feed.cubeFile(), "--store", feed.store(), "--until-caught-up"),
                    List.of("--bootstrap-server", kafka.bootstrapServers(), "--topic", feed.topic()),
                    List.of("--registry", registry.url()));
            kafka.send(List.of(feed.sales(0, 1, 1).get(0), feed.avro(1, 10), feed.avro(1, 20)));
            CommandResult.run(catchUp).succeeded();
            CommandResult.run("erase", "--store", feed.store(), "--where", "shop = 'a'", "--yes")
                    .succeeded();

            new RegistryClient(RegistrySettings.of(registry.url())).register("sales", SalesFeed.AVRO_SCHEMA);
            assertThat(feed.deadLetters("resend").succeeded().out()).contains("sent 2");
            kafka.send(List.of(feed.avro(1, 40)));
            CommandResult.run(catchUp).succeeded();
            assertThat(feed.progress().accepted()).isEqualTo(4);
            assertThat(feed.totals()).isEqualTo("2,41");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "source: {changes: true}",
                "source: {changes: true}\nkeep_events: true",
                "source: {changes: true, key: [amount]}\nkeep_events: true"
            })
    void theLaterDeleteOfAnErasedRowChangesNothing(String settings) throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML.replace("sum, max", "sum") + settings);
        String change = "{\"op\": \"%s\", \"before\": %s, \"after\": %s, \"source\": {}, \"ts_ms\": 1}";
        feed.sendValues(
                change.formatted("c", null, json("a", 1)),
                change.formatted("c", null, json("a", 20)),
                change.formatted("u", json("a", 20), json(SECRET, 20)));
        feed.catchUp().succeeded();
        assertThat(erase(feed)).contains("Erased 1 event");

        feed.sendValues(change.formatted("d", json(SECRET, 20), null), change.formatted("c", null, json("a", 300)));
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("2,301");
        rebuild(feed).succeeded();
        assertThat(feed.totals()).isEqualTo("2,301");
        assertThat(filesWith(feed.store(), SECRET)).isEmpty();
    }

    @Test
    void reachesEveryReplicaPresentAndFuture() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        SalesFeed second = feed.withStore("second");
        Path backups = directory.resolve("backups");
        kafka.send(List.of(
                feed.record(0, json("a", 1)), feed.record(0, json(SECRET, 20)), feed.record(1, json(SECRET, 300))));
        feed.catchUp("--shards", 2).succeeded();
        CommandResult.run("backup", "--store", feed.store(), "--to", backups).succeeded();

        try (EmbeddedNode other = new EmbeddedNode(second, "second-" + feed.topic(), 2, kafka.clients())) {
            other.awaitAnswer(TOTAL, "[[3, 321]]");
            assertThat(erase(feed)).contains("Shard 0:", "Shard 1:", "once it runs again");
            assertThat(filesWith(feed.store(), SECRET)).isEmpty();

            // The customer comes back before the other group has heard.
            feed.sendValues(json(SECRET, 4000), json("a", 50_000));
            other.awaitAnswer(TOTAL, "[[5, 54321]]");
            feed.catchUp("--shards", 2).succeeded();
            other.awaitAnswer(TOTAL, "[[3, 54001]]");
            assertThat(feed.firstShard().totals()).isEqualTo("3,54001");
            eventually(() -> filesWith(other.directory.replicas().get(1).directory(), SECRET)
                    .isEmpty());
        }

        for (List<Object> flags : List.of(List.<Object>of(), List.<Object>of("--restore-from", backups))) {
            SalesFeed later = feed.withStore("later" + flags.size());
            later.catchUp("--shards", 2, flags).succeeded();
            assertThat(later.firstShard().totals()).isEqualTo("3,54001");
            assertThat(filesWith(
                            new NodeDirectory(later.store()).replicas().get(1).directory(), SECRET))
                    .isEmpty();
        }
        assertThat(kafka.readAll(feed.topic() + ".cluster"))
                .filteredOn(record -> record.value() != null)
                .extracting(record -> new String(record.value(), UTF_8))
                .anyMatch(value -> value.contains("hashes"))
                .noneMatch(value -> value.contains(SECRET));
    }
}
