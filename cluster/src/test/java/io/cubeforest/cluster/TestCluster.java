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
import io.cubeforest.schemas.node.v1.Holdings;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.Partial;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.QueryServer;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.tuning.TuningProvider;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Real stores behind real servers on loopback, and a router over them. A list stands in for the metadata log. */
final class TestCluster implements AutoCloseable {
    static final String HOME = "home";

    final CubeforestClient client;
    private final Path directory;
    private final Limits limits;
    private final List<Node> nodes = new CopyOnWriteArrayList<>();
    private final ClusterViewProvider views;
    private final QueryServer router;

    /** A replica of one shard, which reads the partition of the same number, and the server that it may share. */
    final class Node {
        final TestStore store;
        final String address;
        final AtomicInteger groupsSent = new AtomicInteger();
        final AtomicInteger messagesSent = new AtomicInteger();
        final AtomicInteger readsStarted = new AtomicInteger();
        final AtomicInteger readsEnded = new AtomicInteger();
        volatile Partial lastPartial = Partial.getDefaultInstance();
        volatile UnaryOperator<ReadRequest> beforeRequest = request -> request;
        volatile boolean batchesReads = true;
        private final int shard;
        private final List<Replica> replicas;
        private final NodeService service;
        private final Server server;
        private long offset;

        private Node(String group, int shard, int shards, String cubeFile, @Nullable Node host) throws IOException {
            this.shard = shard;
            this.store = new TestStore(directory.resolve("copy-" + nodes.size()), cubeFile);
            this.replicas = host == null ? new CopyOnWriteArrayList<>() : host.replicas;
            replicas.add(new Replica(new Shard(shard, shards), store.directory));
            if (host != null) {
                this.service = host.service;
                this.server = host.server;
                this.address = host.address;
                return;
            }
            this.service = new NodeService("sales", group, () -> List.copyOf(replicas), limits, Security.NONE);
            this.server = Security.NONE
                    .grpcServer(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                    .addService(service)
                    .intercept(new Tap())
                    .build()
                    .start();
            this.address = "127.0.0.1:" + server.getPort();
        }

        /** Notes what the node sends, and lets a test change what it hears. */
        private final class Tap implements ServerInterceptor {
            @Override
            public <Q, R> ServerCall.Listener<Q> interceptCall(
                    ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
                boolean reads = NodeServiceGrpc.getReadMethod().equals(call.getMethodDescriptor());
                readsStarted.addAndGet(reads ? 1 : 0);
                ServerCall<Q, R> noting = new SimpleForwardingServerCall<>(call) {
                    @Override
                    @SuppressWarnings("unchecked") // R is Holdings where it is cast.
                    public void sendMessage(R message) {
                        if (message instanceof ReadResponse response) {
                            messagesSent.incrementAndGet();
                            note(response);
                        }
                        super.sendMessage(
                                message instanceof Holdings holdings
                                        ? (R) holdings.toBuilder()
                                                .setBatchesReads(batchesReads)
                                                .build()
                                        : message);
                    }
                };
                return new SimpleForwardingServerCallListener<>(next.startCall(noting, headers)) {
                    @Override
                    public void onHalfClose() {
                        readsEnded.addAndGet(reads ? 1 : 0);
                        super.onHalfClose();
                    }

                    @Override
                    @SuppressWarnings("unchecked") // Q is ReadRequest where it is cast.
                    public void onMessage(Q message) {
                        super.onMessage(message instanceof ReadRequest read ? (Q) beforeRequest.apply(read) : message);
                    }
                };
            }
        }

        private void note(ReadResponse response) {
            response.getBatch().getResponsesList().forEach(this::note);
            if (response.hasPartial()) {
                lastPartial = response.getPartial();
                groupsSent.addAndGet(response.getPartial().getKeysCount());
            }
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
        return start(group, shard, shards, cubeFile, null);
    }

    /** Starts a replica on the server of another, which then notes the calls to both. */
    Node start(String group, int shard, int shards, String cubeFile, @Nullable Node host) throws IOException {
        Node node = new Node(group, shard, shards, cubeFile, host);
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
