package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.store.StoreStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a rebuild keeps, loses and refuses, with no ingest running. */
@Timeout(300)
class RebuildIT {
    private static final String WITH_CLERK = SalesFeed.CUBE_YAML.replace("[shop]", "[shop, clerk]");

    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @Test
    void buildsAStoreThatIsNotThereAndNeverRepeatsALetter() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.sendValues(SalesFeed.json("a", 1), "{", SalesFeed.json("a", 2));
        feed.send(1, 3, 4);
        rebuild(feed).succeeded();
        assertThat(feed.totals()).isEqualTo("4,10");

        feed.sendValues("[", SalesFeed.json("a", 5));
        rebuild(feed).succeeded();
        rebuild(feed.withStore("second")).succeeded();

        assertThat(feed.totals()).isEqualTo("5,15");
        assertThat(feed.progress().rejected()).isEqualTo(2);
        assertThat(letters(feed)).containsExactly("{", "[");
    }

    @Test
    void countsACorrectedRecordOnceAndTakesItsOriginalForNoLoss() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.sendValues(SalesFeed.json("a", 1), "{");
        feed.catchUp().succeeded();
        ProducerRecord<byte[], byte[]> corrected = feed.record(0, SalesFeed.json("a", 2));
        corrected
                .headers()
                .add(RecordOrigin.HEADER, (feed.progress().positions().get(0).topicId() + "/0/1").getBytes(UTF_8));
        kafka.send(List.of(corrected, corrected));
        feed.catchUp().succeeded();

        rebuild(feed).succeeded();

        assertThat(feed.totals()).isEqualTo("2,3");
        assertThat(letters(feed)).containsExactly("{");
    }

    @Test
    void setsAsideWhatOnlyTheNewCubeRejectsOnceThatIsAcceptedAndRollsBack() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        String twoClerks = withClerk(2).replace("\"c\"", "[\"c\", \"d\"]");
        feed.sendValues(withClerk(1), twoClerks, "{", withClerk(4));
        feed.catchUp().succeeded();
        SalesFeed changed = withCube(feed, WITH_CLERK);

        assertRefused(rebuild(changed), "at least 1 records", "offset 1", "clerk");
        assertThat(letters(feed)).containsExactly("{");
        assertThat(feed.totals()).isEqualTo("3,7");
        assertThat(rebuild(changed, "--accept-loss", "--max-rejects", 0).err()).contains("raise --max-rejects");

        rebuild(changed, "--accept-loss").succeeded();
        assertThat(feed.totals("clerk")).isEqualTo("2,5");
        assertThat(letters(feed)).containsExactly("{", twoClerks);

        feed.sendValues(withClerk(8));
        changed.catchUp().succeeded();
        assertRefused(CommandResult.run("rebuild", "--store", feed.store(), "--rollback"), "offsets 4 to 4");
        rebuild(feed, "--rollback").succeeded();
        assertThat(feed.totals()).isEqualTo("4,15");

        CommandResult.run("rebuild", "--store", feed.store(), "--discard").succeeded();
        assertThat(rebuild(feed, "--rollback").err()).contains("no previous generation");
    }

    @Test
    void refusesATopicThatRetentionHasShortenedAndRemembersTheLoss() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 10);
        feed.catchUp().succeeded();
        feed.expireBefore(4);
        feed.send(0, 11, 20);

        assertRefused(rebuild(feed), "has counted 10 events", "4 of the offsets 0 to 3");
        assertThat(feed.totals()).isEqualTo("10,55");
        assertThat(StoreStatus.of(feed.store()).rebuild()).isEmpty();

        rebuild(feed, "--accept-loss").succeeded();
        rebuild(feed).succeeded();
        assertThat(feed.totals()).isEqualTo("16,200");
        assertThat(CommandResult.run("status", "--store", feed.store()).out())
                .containsOnlyOnce("Accepted gap")
                .contains("offsets 0 to 3");
    }

    @Test
    void refusesToLoseLoadedFilesOrAnEarlierTopic() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        Path file = Files.writeString(directory.resolve("old.csv"), "at,shop,units,amount\n2023-01-05,a,1,100\n");
        CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), file)
                .succeeded();
        feed.send(0, 1, 3);
        feed.catchUp().succeeded();
        assertRefused(rebuild(feed), "1 events loaded from", "old.csv");

        kafka.admin().deleteTopics(List.of(feed.topic())).all().get();
        SalesFeed.eventually(() -> !kafka.admin().listTopics().names().get().contains(feed.topic()));
        try (TopicAdmin topics = kafka.clients().topics();
                var producer = kafka.clients().producer(Map.of())) {
            topics.createIfAbsent(feed.topic(), 1, Map.of());
            KafkaFixture.send(producer, feed.sales(0, 1, 10));
        }
        assertRefused(rebuild(feed), "3 offsets read from the topic before it was deleted");
        assertThat(feed.totals()).isEqualTo("4,106");

        rebuild(feed, "--accept-loss").succeeded();
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("10,55");
    }

    @Test
    void warnsOfCompactionAndSeesItsLossBehindNewerRecords() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.newTopic(1, Map.of("segment.ms", "100")));
        kafka.send(List.of(at(feed, "k", 1, 1_000), at(feed, "k", 2, 2_000), at(feed, "k", 4, 3_000)));
        feed.catchUp().succeeded();
        kafka.send(List.of(at(feed, "x", 8, 9_000)));
        kafka.send(List.of(at(feed, "y", 16, 19_000), at(feed, "z", 32, 19_000)));
        List<AlterConfigOp> compaction =
                List.of(set("cleanup.policy", "compact"), set("min.cleanable.dirty.ratio", "0"));
        kafka.admin()
                .incrementalAlterConfigs(
                        Map.of(new ConfigResource(ConfigResource.Type.TOPIC, feed.topic()), compaction))
                .all()
                .get();
        SalesFeed.eventually(() -> kafka.readAll(feed.topic()).size() == 4);

        assertRefused(rebuild(feed), "is compacted", "totals may differ", "2 events");
        assertThat(feed.totals()).isEqualTo("3,7");

        rebuild(feed, "--accept-loss").succeeded();
        assertThat(feed.totals()).isEqualTo("4,60");
    }

    @Test
    void startsAtATimestampAndDropsOldDays() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        long noon = Instant.parse("2024-03-01T12:00:00Z").toEpochMilli();
        kafka.send(List.of(at(feed, "k", 1, noon - 1), at(feed, "k", 2, noon), at(feed, "k", 4, noon + 1)));
        feed.catchUp().succeeded();

        assertRefused(rebuild(feed, "--since", "2024-03-01T13:00+01:00"), "come before 2024-03-01T12:00:00Z");
        rebuild(feed, "--since", noon, "--accept-loss").succeeded();
        assertThat(feed.totals()).isEqualTo("2,6");

        rebuild(feed, "--keep-since", "2024-03-05").succeeded();
        assertThat(feed.totals()).isEqualTo("1,4");
        assertThat(rebuild(feed, "--since", "1709294400").exit()).isEqualTo(2);
    }

    @Test
    void showsIngestsUserTheRebuildThatANewCubeNeeds() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.sendValues(withClerk(1), withClerk(2));
        feed.catchUp().succeeded();

        for (String yaml : List.of(WITH_CLERK, WITH_CLERK.replace("[month, day]", "[month]"))) {
            SalesFeed changed = withCube(feed, yaml);
            CommandResult refused = changed.catchUp();
            assertThat(refused.exit()).isEqualTo(2);
            List<String> lines = refused.err().lines().toList();
            String command = lines.get(lines.size() - 1).strip();
            assertThat(lines).anyMatch(line -> line.startsWith("+ "));
            assertThat(command.endsWith("--from-store")).isEqualTo(!yaml.equals(WITH_CLERK));

            CommandResult.run((Object) command.replaceFirst("^cubeforest ", "").split(" "))
                    .succeeded();
            changed.catchUp().succeeded();
            assertThat(feed.totals("clerk")).isEqualTo("2,3");
        }
    }

    static CommandResult rebuild(SalesFeed feed, Object... flags) {
        return CommandResult.run(command(feed), flags);
    }

    static String[] command(SalesFeed feed) {
        return KafkaFixture.shared()
                .command(feed.topic(), "rebuild", "--cube", feed.cubeFile(), "--store", feed.store());
    }

    static SalesFeed withCube(SalesFeed feed, String yaml) throws IOException {
        return new SalesFeed(
                feed.topic(), Files.writeString(feed.cubeFile().resolveSibling("changed.yaml"), yaml), feed.store());
    }

    private static void assertRefused(CommandResult result, String... reasons) {
        assertThat(result.err()).contains(reasons).contains("--accept-loss");
        assertThat(result.exit()).isEqualTo(1);
    }

    private static String withClerk(int amount) {
        return SalesFeed.json("a", amount).replace("}", ", \"clerk\": \"c\"}");
    }

    private static ProducerRecord<byte[], byte[]> at(SalesFeed feed, String key, int amount, long timestamp) {
        return new ProducerRecord<>(
                feed.topic(),
                0,
                timestamp,
                key.getBytes(UTF_8),
                SalesFeed.json("a", amount).getBytes(UTF_8));
    }

    private static AlterConfigOp set(String key, String value) {
        return new AlterConfigOp(new ConfigEntry(key, value), AlterConfigOp.OpType.SET);
    }

    private List<String> letters(SalesFeed feed) {
        return kafka.readAll(DeadLetter.topicFor(feed.topic())).stream()
                .map(letter -> new String(letter.value(), UTF_8))
                .toList();
    }
}
