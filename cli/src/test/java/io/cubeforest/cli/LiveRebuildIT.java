package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.store.Stores;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.store.Snapshot;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Rebuilds beside a running ingest. */
@Timeout(600)
class LiveRebuildIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @Test
    void ingestAndServeRunOnThroughAKilledRebuildADerivationAndARollback() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, Witness.PARTITIONS);
        SalesFeed changed = RebuildIT.withCube(feed, SalesFeed.CUBE_YAML.replace("[month, day]", "[year, month, day]"));
        try (CubeforestProcess ingest = CubeforestProcess.start(feed.ingest());
                CubeforestProcess serve =
                        CubeforestProcess.start("serve", "--store", feed.store(), "--port", 0, "--http-port", 0);
                Witness witness = new Witness(feed, serve.awaitReady())) {
            witness.send(5000);
            feed.awaitAccepted(1);
            witness.start(10, Duration.ofMillis(50), Duration.ofMillis(10));
            witness.awaitAnswer();

            try (CubeforestProcess killed = CubeforestProcess.start(RebuildIT.command(changed), "--batch-size", 5)) {
                killed.awaitOutput("rebuilding:");
                assertThat(CommandResult.run("status", "--store", feed.store()).out())
                        .containsPattern("Rebuild +running");
                assertThat(RebuildIT.rebuild(changed).err()).contains("another rebuild");
            }
            assertThat(RebuildIT.rebuild(changed).succeeded().err()).contains("going on from");
            witness.send(10);
            witness.awaitAnswer();
            assertThat(feed.totals("year")).isNotEmpty();

            CommandResult.run("rebuild", "--cube", feed.cubeFile(), "--store", feed.store(), "--from-store")
                    .succeeded();
            witness.send(10);
            witness.awaitAnswer();
            assertThat(CubeFile.differences(Stores.read(feed.store(), Snapshot::cube), SalesFeed.CUBE))
                    .isEmpty();

            RebuildIT.rebuild(feed, "--rollback").succeeded();
            witness.send(10);
            witness.finish();
            assertThat(feed.totals("year")).isEqualTo(feed.totals());
            assertThat(kafka.readAll(DeadLetter.topicFor(feed.topic()))).hasSize((int) witness.badRecords());
            assertThat(ingest.terminate()).isZero();
            assertThat(ingest.err().lines().filter(line -> line.contains("WARN")))
                    .allMatch(line -> line.contains("the JSON is cut off"));
        }
    }

    @Test
    void givesWayWhileItWaitsForItsTopic() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.uniqueName("late"));
        try (RunningIngest ingest = new RunningIngest(feed)) {
            CommandResult.run("rebuild", "--store", feed.store(), "--from-store")
                    .succeeded();

            try (var topics = kafka.clients().topics()) {
                topics.createIfAbsent(feed.topic(), 1, Map.of());
            }
            feed.send(0, 1, 3);
            feed.awaitAccepted(3);
            assertThat(feed.totals()).isEqualTo("3,6");
        }
    }
}
