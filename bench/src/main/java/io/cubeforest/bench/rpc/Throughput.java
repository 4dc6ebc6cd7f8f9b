package io.cubeforest.bench.rpc;

import static java.util.Objects.requireNonNull;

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
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;

/** Point queries a second from {@code serve}, beside empty calls to a server that does nothing. */
public final class Throughput {

    private static final int WARM_UP_TURNS = 7;
    /** Short turns let all loads meet the same ups and downs of a shared machine. */
    private static final int TURNS_PER_ROUND = 4;

    private Throughput() {}

    /** Calls of one kind to one server. */
    private record Load(String name, Endpoint server, Function<Duration, Double> rate) {}

    public static void measure(Path store, Truth truth, Timing timing, Report report)
            throws IOException, InterruptedException {
        List<QueryRequest> structured =
                truth.points().stream().map(Messages::structured).toList();
        List<QueryRequest> sql = truth.points().stream().map(Messages::sql).toList();
        try (Endpoint serve = Endpoint.serve(store);
                Endpoint echo = Endpoint.echo()) {
            List<Load> loads = List.of(
                    queries("rpc_structured", serve, structured),
                    queries("rpc_sql", serve, sql),
                    queries("echo_streaming", echo, List.of(QueryRequest.getDefaultInstance())),
                    new Load(
                            "echo_unary",
                            echo,
                            time -> ClosedLoop.<DescribeResponse>rate(
                                    time,
                                    (i, observer) ->
                                            echo.stub().describe(DescribeRequest.getDefaultInstance(), observer))));
            truth.check("serve", answersUnderLoad(serve, structured, timing.warmUp()));
            truth.check("serve", answersUnderLoad(serve, sql, timing.warmUp()));
            // Two JVMs compile while they run here, which takes longer than one. Taking turns evens out the rest.
            for (int turn = 0; turn < WARM_UP_TURNS; turn++) {
                loads.forEach(load -> requireNonNull(load.rate().apply(timing.warmUp())));
            }
            time(loads, timing, report);
            truth.check("serve", answersUnderLoad(serve, sql, timing.warmUp()));
        }
        String echo = report.get("echo_unary_per_s") > report.get("echo_streaming_per_s")
                ? "echo_unary_per_s"
                : "echo_streaming_per_s";
        report.ratio("rpc_structured_vs_echo", "rpc_structured_per_s", echo);
        report.ratio("rpc_sql_vs_echo", "rpc_sql_per_s", echo);
        report.least("rpc_vs_echo", List.of("rpc_structured_vs_echo", "rpc_sql_vs_echo"));
    }

    private static void time(List<Load> loads, Timing timing, Report report) {
        int rounds = timing.rounds() * TURNS_PER_ROUND;
        double[][] rates = new double[loads.size()][rounds];
        double[][] busy = new double[loads.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < loads.size(); i++) {
                Load load = loads.get(i);
                Duration before = load.server().cpuTime();
                long start = System.nanoTime();
                rates[i][round] = load.rate().apply(timing.warmUp().dividedBy(TURNS_PER_ROUND));
                double calls = rates[i][round] * Timing.secondsSince(start);
                busy[i][round] = (double) load.server().cpuTime().minus(before).toNanos() / 1e3 / calls;
            }
        }
        for (int i = 0; i < loads.size(); i++) {
            String name = loads.get(i).name();
            report.put(name + "_per_s", Timing.median(rates[i]), ClosedLoop.IN_FLIGHT + " calls in flight");
            report.put(name + "_cpu_us", Timing.median(busy[i]), "the server's, for each call");
        }
    }

    private static Load queries(String name, Endpoint server, List<QueryRequest> requests) {
        return new Load(
                name,
                server,
                time -> ClosedLoop.<QueryResponse>rate(
                        time, (i, observer) -> server.stub().query(requests.get(i % requests.size()), observer)));
    }

    /** Returns the last answer to each of the first so many requests, asked as they are when timed. */
    private static List<Total> answersUnderLoad(Endpoint server, List<QueryRequest> requests, Duration time) {
        Map<Integer, QueryResponse> answers = new ConcurrentSkipListMap<>();
        ClosedLoop.<QueryResponse>rate(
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
