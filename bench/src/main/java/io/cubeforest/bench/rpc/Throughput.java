package io.cubeforest.bench.rpc;

import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/** Point queries a second from {@code serve}, beside empty calls to a server that does nothing. */
public final class Throughput {

    private static final int WARM_UP_TURNS = 7;
    /** Short turns let all loads meet the same ups and downs of a shared machine. */
    private static final int TURNS_PER_ROUND = 4;

    private Throughput() {}

    /** The target is for a busy connection, where an empty call is at its cheapest. */
    private enum Mode {
        BUSY("", 32, 4),
        ALONE("_alone", 1, 10);

        final String suffix;
        final int inFlight;
        final int turnsPerWarmUp;

        Mode(String suffix, int inFlight, int turnsPerWarmUp) {
            this.suffix = suffix;
            this.inFlight = inFlight;
            this.turnsPerWarmUp = turnsPerWarmUp;
        }
    }

    /** Calls of one kind to one server. */
    private record Load<T>(String name, Endpoint server, ClosedLoop.Call<T> call) {
        double rate(int inFlight, Duration time) {
            return ClosedLoop.rate(inFlight, time, call);
        }
    }

    public static void measure(Path store, Truth truth, Timing timing, Report report)
            throws IOException, InterruptedException {
        List<QueryRequest> structured =
                truth.points().stream().map(Messages::structured).toList();
        List<QueryRequest> sql = truth.points().stream().map(Messages::sql).toList();
        try (Endpoint serve = Endpoint.serve(store);
                Endpoint echo = Endpoint.echo()) {
            List<Load<?>> loads = List.of(
                    queries("rpc_structured", serve, structured),
                    queries("rpc_sql", serve, sql),
                    queries("echo_streaming", echo, List.of(QueryRequest.getDefaultInstance())),
                    new Load<DescribeResponse>(
                            "echo_unary",
                            echo,
                            (i, observer) -> echo.stub().describe(DescribeRequest.getDefaultInstance(), observer)));
            truth.check("serve", answersUnderLoad(serve, structured, timing.warmUp()));
            truth.check("serve", answersUnderLoad(serve, sql, timing.warmUp()));
            // Two JVMs compile while they run here, which takes longer than one. Taking turns evens out the rest.
            for (int turn = 0; turn < WARM_UP_TURNS; turn++) {
                loads.forEach(load -> load.rate(Mode.BUSY.inFlight, timing.warmUp()));
            }
            for (Mode mode : Mode.values()) {
                time(loads, mode, timing, report);
            }
            truth.check("serve", answersUnderLoad(serve, sql, timing.warmUp()));
        }
        for (Mode mode : Mode.values()) {
            compare(mode.suffix, report);
        }
    }

    private static void compare(String suffix, Report report) {
        String echo = Stream.of("echo_unary", "echo_streaming")
                .map(name -> name + suffix + "_per_s")
                .max(Comparator.comparingDouble(report::get))
                .orElseThrow();
        List<String> ratios = new ArrayList<>();
        for (String name : List.of("rpc_structured" + suffix, "rpc_sql" + suffix)) {
            ratios.add(name + "_vs_echo");
            report.ratio(name + "_vs_echo", name + "_per_s", echo);
        }
        report.least("rpc" + suffix + "_vs_echo", ratios);
    }

    private static void time(List<Load<?>> loads, Mode mode, Timing timing, Report report) {
        int rounds = timing.rounds() * TURNS_PER_ROUND;
        Duration turn = timing.warmUp().dividedBy(mode.turnsPerWarmUp);
        double[][] rates = new double[loads.size()][rounds];
        double[][] busy = new double[loads.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < loads.size(); i++) {
                Load<?> load = loads.get(i);
                Duration before = load.server().cpuTime();
                long start = System.nanoTime();
                rates[i][round] = load.rate(mode.inFlight, turn);
                double calls = rates[i][round] * Timing.secondsSince(start);
                busy[i][round] = (double) load.server().cpuTime().minus(before).toNanos() / 1e3 / calls;
            }
        }
        for (int i = 0; i < loads.size(); i++) {
            String name = loads.get(i).name() + mode.suffix;
            report.put(name + "_per_s", Timing.median(rates[i]), mode.inFlight + " in flight");
            report.put(name + "_cpu_us", Timing.median(busy[i]), "the server's, for each call");
        }
    }

    private static Load<QueryResponse> queries(String name, Endpoint server, List<QueryRequest> requests) {
        return new Load<>(
                name, server, (i, observer) -> server.stub().query(requests.get(i % requests.size()), observer));
    }

    /** Returns the last answer to each of the first so many requests, asked as they are when timed. */
    private static List<Total> answersUnderLoad(Endpoint server, List<QueryRequest> requests, Duration time) {
        Map<Integer, QueryResponse> answers = new ConcurrentSkipListMap<>();
        ClosedLoop.<QueryResponse>rate(
                Mode.BUSY.inFlight,
                time,
                (i, observer) -> server.stub().query(requests.get(i % requests.size()), new StreamObserver<>() {
                    @Override
                    public void onNext(QueryResponse response) {
                        answers.put(i % requests.size(), response);
                    }

                    @Override
                    public void onError(Throwable failure) {
                        observer.onError(failure);
                    }

                    @Override
                    public void onCompleted() {
                        observer.onCompleted();
                    }
                }));
        return answers.values().stream().map(Messages::total).toList();
    }
}
