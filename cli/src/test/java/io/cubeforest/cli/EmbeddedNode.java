package io.cubeforest.cli;

import static io.cubeforest.cli.SalesFeed.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cluster.node.ServingNode;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.NodeSettings;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.cluster.shard.ShardedIngest;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.service.QueryServer;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.security.Security;
import io.grpc.StatusRuntimeException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Both halves of a node in the test's own JVM, on the shared broker. */
final class EmbeddedNode implements AutoCloseable {
    static final String TOTAL = "SELECT count(*), sum(amount) FROM sales";

    final NodeDirectory directory;
    final CubeforestClient client;
    final int httpPort;
    private final ShardedIngest ingest;
    private final CompletableFuture<Boolean> running;
    private final ServingNode serving;
    private final QueryServer server;

    EmbeddedNode(SalesFeed feed, String group, int shards, KafkaClients clients) {
        this(feed.topic(), feed.cubeFile(), feed.store(), group, shards, clients);
    }

    EmbeddedNode(String topic, Path cubeFile, Path store, String group, int shards, KafkaClients clients) {
        directory = new NodeDirectory(store);
        IngestSettings settings = new IngestSettings(
                null, new IngestSettings.Batching(1000, Duration.ofMillis(20)), ErrorPolicy.DEFAULT, false, true);
        NodeSettings node = new NodeSettings(
                new ShardGroup(topic, group, shards),
                CubeFile.read(cubeFile),
                cube -> new RecordDecoder(cube, SchemaSources.NONE),
                settings,
                Security.NONE,
                null,
                false);
        ingest = new ShardedIngest(clients, directory, node, new IngestListener() {});
        running = CompletableFuture.supplyAsync(ingest::run, task -> new Thread(task, "node").start());
        serving = new ServingNode(clients, topic, group, directory, Limits.standard(), Security.NONE);
        server = new QueryServer(
                serving.views(),
                new QueryServer.Ports("127.0.0.1", 0, 0),
                Limits.standard(),
                Security.NONE,
                List.of(serving.service()));
        serving.announce("127.0.0.1:" + server.grpcPort());
        client = CubeforestClient.connect("127.0.0.1:" + server.grpcPort());
        httpPort = server.httpPort();
    }

    String address() {
        return "127.0.0.1:" + server.grpcPort();
    }

    /** Returns the rows, or the error. */
    String ask(String sql) {
        if (running.isCompletedExceptionally()) {
            running.join();
        }
        try {
            return client.query(sql).rows().toString();
        } catch (StatusRuntimeException e) {
            return e.getMessage();
        }
    }

    void awaitAnswer(String sql, String... parts) {
        await().atMost(CubeforestProcess.PATIENCE)
                .untilAsserted(() -> assertThat(ask(sql)).contains(parts));
    }

    void awaitReplicas(int count) {
        eventually(() -> directory.replicas().size() == count);
    }

    void stopIngest() {
        ingest.stop();
        running.join();
    }

    @Override
    public void close() {
        client.close();
        serving.leave();
        server.close();
        serving.close();
        stopIngest();
    }
}
