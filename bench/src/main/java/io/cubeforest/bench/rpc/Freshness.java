package io.cubeforest.bench.rpc;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.StolenTime;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.kafka.Feed;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cli.Main;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.schemas.v1.Offset;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends events and asks queries at fixed rates, through {@code ingest} and {@code serve} on default settings, from the
 * moment that both are ready. From halfway, the same thread sends as many empty calls to a server that does nothing.
 */
public final class Freshness {
    /** Two minutes' worth. The first three quarters warm up, as three JVMs take that long to compile on two cores. */
    public static final int EVENTS_MAX = 120 * Delays.EVENTS_PER_SECOND;

    private static final String TOPIC = "live";
    private static final long LOOK_EVERY_MILLIS = 200;
    private static final Duration CATCH_UP_MAX = Duration.ofMinutes(2);

    private final OpenLoop queries = new OpenLoop(Delays.QUERY_NANOS, this::ask);
    private final OpenLoop echoes = new OpenLoop(Delays.QUERY_NANOS, this::echo);
    private final AtomicReference<RuntimeException> failure = new AtomicReference<>();
    private final Endpoint serve;
    private final Endpoint echo;
    private final List<QueryRequest> requests;
    private final Delays delays;
    private final int events;
    private final long warmUpNanos;
    private final long firstEchoNanos;
    private final long start = System.nanoTime();
    private volatile long warmSnapshot;
    private volatile long lastSnapshot;

    private Freshness(int events, Endpoint serve, Endpoint echo, List<QueryRequest> requests) {
        this.echo = echo;
        this.events = events;
        this.serve = serve;
        this.requests = requests;
        this.warmUpNanos = events * Delays.EVENT_NANOS * 3 / 4;
        long halfway = events * Delays.EVENT_NANOS / 2;
        this.firstEchoNanos = halfway - halfway % Delays.QUERY_NANOS + Delays.QUERY_NANOS / 2;
        this.delays = new Delays(Broker.PARTITIONS, warmUpNanos);
    }

    public static void measure(Broker broker, List<Sale> sales, Timing timing, Report report)
            throws IOException, InterruptedException {
        Truth truth = Truth.of(sales, 2_000);
        List<QueryRequest> requests = Point.draw(sales.subList(0, sales.size() * 2 / 5), 20_000, 3).stream()
                .map(Messages::sql)
                .toList();
        List<byte[]> events = sales.stream().map(broker::encode).toList();
        broker.create(TOPIC);
        try (Scratch scratch = new Scratch();
                Endpoint echo = Endpoint.echo()) {
            // The load generator, the broker and the echo server are not what starts cold.
            broker.fill("live-practice", sales.subList(0, sales.size() / 4));
            ClosedLoop.<QueryResponse>rate(
                    4,
                    timing.warmUp().multipliedBy(5),
                    (i, observer) -> echo.stub().query(requests.get(i % requests.size()), observer));
            System.gc(); // Or the load generator would copy its events in the middle of the run.

            Path cube = Files.writeString(scratch.directory().resolve("sales.yaml"), CubeFile.format(Tpch.CUBE));
            Path store = scratch.directory().resolve("store");
            try (Jvm ingest = Jvm.start(
                    Main.class,
                    "ingest",
                    "--cube",
                    cube,
                    "--store",
                    store,
                    "--topic",
                    TOPIC,
                    "--bootstrap-server",
                    broker.clients().bootstrapServers(),
                    "--registry",
                    broker.registryUrl())) {
                ingest.awaitReady();
                try (Feed feed = new Feed(broker, TOPIC, Duration.ofMillis(5));
                        Endpoint serve = echo.serveBeside(store)) {
                    Freshness run = new Freshness(events.size(), serve, echo, requests);
                    CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> run.send(feed, events));
                    serve.network().execute(run::keepAsking);
                    double stolenPercent = run.awaitEnd(ingest);
                    sending.join();
                    truth.check("serve, after ingest", point -> Messages.total(serve.ask(Messages.sql(point))));
                    run.report(stolenPercent, report);
                }
            }
        }
    }

    private void send(Feed feed, List<byte[]> encoded) {
        for (int sent = 0; sent < events; ) {
            LockSupport.parkNanos(1_000_000);
            for (long now = now(); sent < events && sent * Delays.EVENT_NANOS <= now; ) {
                feed.send(encoded.get(sent++));
            }
        }
    }

    /** Goes on until the last event is visible. */
    private void keepAsking() {
        try {
            if (delays.eventsSeen() < events) {
                long next = queries.startDue(now());
                if (now() >= firstEchoNanos) {
                    next = Math.min(next, firstEchoNanos + echoes.startDue(now() - firstEchoNanos));
                }
                var unused = serve.network().schedule(this::keepAsking, next - now(), TimeUnit.NANOSECONDS);
            }
        } catch (RuntimeException e) {
            failure.set(e);
        }
    }

    private void ask(int number, long due) {
        QueryRequest request = requests.get(number % requests.size());
        delays.sent(due, now());
        serve.stub().query(request, new Reply(due, request.getParametersCount() == 0));
    }

    private void echo(int number, long due) {
        echo.stub().query(QueryRequest.getDefaultInstance(), new StreamObserver<>() {
            @Override
            public void onNext(QueryResponse response) {
                delays.echoed(firstEchoNanos + due, now());
            }

            @Override
            public void onError(Throwable cause) {
                failure.set(new IllegalStateException("an empty call failed", cause));
                echoes.ended();
            }

            @Override
            public void onCompleted() {
                echoes.ended();
            }
        });
    }

    /** Waits for the last event and the last answer, and returns the share of the timed part that was stolen. */
    private double awaitEnd(Jvm ingest) throws IOException, InterruptedException {
        long deadline = events * Delays.EVENT_NANOS + CATCH_UP_MAX.toNanos();
        StolenTime atWarm = StolenTime.now();
        while (delays.eventsSeen() < events && failure.get() == null && now() < deadline) {
            ingest.requireRunning();
            if (now() < warmUpNanos) {
                atWarm = StolenTime.now();
            }
            Thread.sleep(LOOK_EVERY_MILLIS);
        }
        boolean ended =
                delays.eventsSeen() == events && queries.drain(deadline - now()) && echoes.drain(deadline - now());
        if (failure.get() != null) {
            throw failure.get();
        } else if (!ended) {
            throw new IllegalStateException("the run did not end in time; %d of %d events became visible"
                    .formatted(delays.eventsSeen(), events));
        }
        return StolenTime.now().percentSince(atWarm);
    }

    private void report(double stolenPercent, Report report) {
        String sent = String.format(
                Locale.ROOT, "%,d events at %,d/s", delays.visible.getTotalCount(), Delays.EVENTS_PER_SECOND);
        String asked = String.format(
                Locale.ROOT, "%,d queries at %,d/s", delays.queries.getTotalCount(), Delays.QUERIES_PER_SECOND);
        for (int percentile : List.of(50, 99)) {
            report.put(
                    "visible_p" + percentile + "_ms",
                    (double) delays.visible.getValueAtPercentile(percentile) / 1e6,
                    sent);
            report.put(
                    "query_p" + percentile + "_ms",
                    (double) delays.queries.getValueAtPercentile(percentile) / 1e6,
                    asked);
            report.put(
                    "echo_p" + percentile + "_ms",
                    (double) delays.echoes.getValueAtPercentile(percentile) / 1e6,
                    "as many empty calls, sent between the queries");
        }
        report.ratio("query_p99_vs_echo", "query_p99_ms", "echo_p99_ms");
        report.put("cold_query_max_ms", (double) delays.longest() / 1e6, "the longest of all, from the ready line on");
        report.put(
                "fresh_commits_per_s",
                (double) (lastSnapshot - warmSnapshot) * 1e9 / (double) (events * Delays.EVENT_NANOS - warmUpNanos),
                "each of four syncs");
        report.put(
                "query_departure_p99_ms",
                (double) delays.departures.getValueAtPercentile(99) / 1e6,
                "the load generator's own lateness, which the query figures include");
        report.put("queries_refused", (double) delays.refused(), asked);
        report.put("fresh_stolen_percent", stolenPercent, "of the cores' time meanwhile, by a virtual machine's host");
    }

    private long now() {
        return System.nanoTime() - start;
    }

    private final class Reply implements StreamObserver<QueryResponse> {
        private final long due;
        private final boolean isGrandTotal;

        Reply(long due, boolean isGrandTotal) {
            this.due = due;
            this.isGrandTotal = isGrandTotal;
        }

        @Override
        public void onNext(QueryResponse response) {
            List<Offset> offsets = response.getSnapshot().getOffsetsList();
            delays.answered(due, now(), offsets);
            lastSnapshot = response.getSnapshot().getId();
            if (due < warmUpNanos) {
                warmSnapshot = lastSnapshot;
            }
            if (isGrandTotal) {
                try {
                    Mismatch.check(
                            "serve",
                            "the count at its offsets",
                            offsets.stream().mapToLong(Offset::getNextOffset).sum(),
                            Messages.total(response).count());
                } catch (Mismatch e) {
                    failure.set(e);
                }
            }
        }

        @Override
        public void onError(Throwable failure) {
            delays.refused(due);
            queries.ended();
        }

        @Override
        public void onCompleted() {
            queries.ended();
        }
    }
}
