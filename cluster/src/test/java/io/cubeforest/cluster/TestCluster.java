package io.cubeforest.cluster;

import static org.awaitility.Awaitility.await;

import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.node.NodeService;
import io.cubeforest.cluster.router.ClusterViewProvider;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.Shard;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.service.QueryServer;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.tuning.TuningProvider;
import io.grpc.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Real stores behind real servers on loopback, and a router over them. A list stands in for the metadata log. */
final class TestCluster implements AutoCloseable {
    static final String HOME = "home";

    final CubeforestClient client;
    private final Path directory;
    private final Limits limits;
    private final List<Node> nodes = new CopyOnWriteArrayList<>();
    private final ClusterViewProvider views;
    private final QueryServer router;

    /** A server with one replica of one shard, which reads the partition of the same number. */
    final class Node {
        final TestStore store;
        final String address;
        private final int shard;
        private final NodeService service;
        private final Server server;
        private long offset;

        private Node(String group, int shard, int shards, String cubeFile) throws IOException {
            this.shard = shard;
            this.store = new TestStore(directory.resolve("copy-" + nodes.size()), cubeFile);
            List<Replica> replicas = List.of(new Replica(new Shard(shard, shards), store.directory));
            this.service = new NodeService("sales", group, () -> replicas, limits, Security.NONE);
            this.server = Security.NONE
                    .grpcServer(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                    .addService(service)
                    .build()
                    .start();
            this.address = "127.0.0.1:" + server.getPort();
        }

        Node add(String... events) {
            store.add(events);
            offset += events.length;
            store.writer.commit(Progress.NONE.withPositions(List.of(new Position("sales", "id", shard, offset, -1))));
            return this;
        }

        /** Accepts the loss of the offsets so far, until the next {@link #add}. */
        Node acceptGap() {
            store.writer.commit(store.writer.progress().plusGap(new Gap("sales", shard, 0, offset, "retention")));
            return this;
        }

        void kill() throws InterruptedException {
            server.shutdownNow().awaitTermination();
        }
    }

    TestCluster(Path directory, int shards, String cubeFile, long memoryBytes) {
        this.directory = directory;
        this.limits = new Limits(TestServer.PATIENCE, memoryBytes, 1, 8, 2);
        this.views = new ClusterViewProvider(
                "sales",
                HOME,
                () -> new ClusterState(
                        List.of(new ClusterState.Announcement<>(
                                "", 0, new GroupConfig(HOME, 0, shards, cubeFile, "id", Map.of()))),
                        List.of(),
                        nodes.stream()
                                .map(node -> new ClusterState.Announcement<>(
                                        "", 0, new NodeAddress(node.address, node.address, 0)))
                                .toList(),
                        List.of()),
                address -> Security.NONE.credentials().channelTo(address).build());
        this.router =
                new QueryServer(views, new QueryServer.Ports("127.0.0.1", 0, 0), limits, Security.NONE, List.of());
        this.client = CubeforestClient.connect("127.0.0.1:" + router.grpcPort());
    }

    Node start(String group, int shard, int shards, String cubeFile) throws IOException {
        Node node = new Node(group, shard, shards, cubeFile);
        nodes.add(node);
        return node;
    }

    /** Waits until the router can answer with all that these nodes have been given. */
    void awaitLevelWith(List<Node> wanted) {
        List<Offset> offsets = wanted.stream()
                .map(node -> new Offset("sales", node.shard, node.offset))
                .toList();
        await().atMost(TestServer.PATIENCE).pollInterval(Duration.ofMillis(5)).until(() -> views.covers(offsets));
    }

    TuningProvider tuning() {
        return views.tuningProvider();
    }

    String ask(String sql) {
        return TestStore.text(client.query(sql).rows());
    }

    @Override
    public void close() {
        client.close();
        router.close();
        views.close();
        for (Node node : nodes) {
            node.service.close();
            node.server.shutdownNow();
            node.store.close();
        }
    }
}
