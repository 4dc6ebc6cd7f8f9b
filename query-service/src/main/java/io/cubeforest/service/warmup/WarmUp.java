package io.cubeforest.service.warmup;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.StoreViewProvider;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.grpc.GrpcServer;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.security.Security;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreStatus;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks a server of its own about a {@link SampleStore}, on a free loopback port. The real server shares only the
 * compiled code with it, so its store, metrics and recorded workload show nothing of this.
 */
public final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);

    /** By then every method on a query's road has been called often enough to be compiled in full. */
    private static final int QUERIES_MAX = 100_000;

    private static final long LARGE_EVENTS = 1_000_000;

    private static final int BURST_SIZES = 9;
    private static final long BURST_SECONDS_MAX = 10;

    private WarmUp() {}

    /** Tells whether a directory may be served under load. A small store that nothing feeds is rather served at once. */
    public static boolean isWorthwhileFor(Path store) {
        if (!StoreReader.exists(store)) {
            return true;
        }
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return snapshot.events() >= LARGE_EVENTS
                    || StoreStatus.heartbeats(store).stream().anyMatch(beat -> beat.isAlive(Instant.now()));
        }
    }

    /**
     * Warms up for at most about this long, or until it is told to stop, and returns how many queries it asked. A failure is
     * only logged, since a cold server is better than none.
     *
     * @param temporary where to keep the sample store meanwhile
     */
    public static int run(Duration time, Path temporary, BooleanSupplier stopped) {
        long start = System.nanoTime();
        BooleanSupplier done = () -> stopped.getAsBoolean()
                || Duration.ofNanos(System.nanoTime() - start).compareTo(time) >= 0;
        if (done.getAsBoolean()) {
            return 0;
        }
        try {
            Path directory = Files.createTempDirectory(temporary, "cubeforest-warm-up");
            try {
                return ask(new SampleStore(directory), directory, done);
            } finally {
                MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
            }
        } catch (IOException | RuntimeException e) {
            LOG.warn("cannot warm up, so the first queries will be slow: {}", e.toString());
            return 0;
        }
    }

    private static int ask(SampleStore sample, Path directory, BooleanSupplier done) throws IOException {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        try (StoreViewProvider views = StoreViewProvider.awaiting(directory)) {
            Engine engine = new Engine(views, Limits.standard());
            try (WatchScheduler watches = new WatchScheduler(engine);
                    ServerMetrics metrics = new ServerMetrics(engine);
                    GrpcServer server = new GrpcServer(Security.NONE.grpcServer(address), engine, watches, metrics)) {
                return ask(sample, new InetSocketAddress(address.getAddress(), server.port()), done);
            }
        }
    }

    private static int ask(SampleStore sample, InetSocketAddress server, BooleanSupplier done) {
        // A resolved address, unlike a name, is never sent through a proxy.
        ManagedChannel channel = NettyChannelBuilder.forAddress(server)
                .usePlaintext()
                .directExecutor()
                .disableRetry()
                .build();
        try {
            // Compiled code is thrown away when it meets a new case, so calls come singly and in bursts of any size.
            Random random = new Random(1);
            QueryServiceGrpc.QueryServiceStub stub = QueryServiceGrpc.newStub(channel);
            int asked = 0;
            do {
                Burst burst = new Burst(1 << random.nextInt(BURST_SIZES));
                var calls = random.nextBoolean() ? stub : stub.withDeadlineAfter(BURST_SECONDS_MAX, TimeUnit.SECONDS);
                for (int i = 0; i < burst.size; i++) {
                    calls.query(sample.nextQuestion(), burst);
                }
                burst.answered.orTimeout(BURST_SECONDS_MAX, TimeUnit.SECONDS).join();
                asked += burst.size;
            } while (asked < QUERIES_MAX && !done.getAsBoolean());
            return asked;
        } finally {
            channel.shutdownNow();
        }
    }

    /** Calls that are sent together. */
    private static final class Burst implements StreamObserver<QueryResponse> {
        private final int size;
        private final AtomicInteger completed = new AtomicInteger();
        private final CompletableFuture<Boolean> answered = new CompletableFuture<>();

        Burst(int size) {
            this.size = size;
        }

        @Override
        public void onNext(QueryResponse response) {}

        @Override
        public void onError(Throwable failure) {
            answered.completeExceptionally(failure);
        }

        @Override
        public void onCompleted() {
            if (completed.incrementAndGet() == size) {
                answered.complete(true);
            }
        }
    }
}
