package io.cubeforest.bench.rpc;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Point queries a second from {@code serve}, beside empty calls to a server that does nothing. */
public final class Throughput {
    private static final int CHECKED_MAX = 2_000;

    private static final int WARM_UP_TURNS = 7;

    private Throughput() {}

    public static void measure(Path store, Truth truth, Timing timing, Report report)
            throws IOException, InterruptedException {
        List<QueryRequest> structured =
                truth.points().stream().map(Messages::structured).toList();
        List<QueryRequest> sql = truth.points().stream().map(Messages::sql).toList();
        try (Endpoint serve = Endpoint.serve(store);
                Endpoint echo = Endpoint.echo()) {
            for (List<QueryRequest> requests : List.of(structured, sql)) {
                truth.check(
                        "serve",
                        requests.stream()
                                .limit(CHECKED_MAX)
                                .map(serve::ask)
                                .map(Messages::total)
                                .toList());
                requests.stream().limit(CHECKED_MAX).forEach(echo::ask); // The same practice.
            }
            Map<String, Function<Duration, Double>> loads = new LinkedHashMap<>();
            loads.put("rpc_structured_per_s", queries(serve, structured));
            loads.put("rpc_sql_per_s", queries(serve, sql));
            loads.put("echo_streaming_per_s", queries(echo, List.of(QueryRequest.getDefaultInstance())));
            loads.put(
                    "echo_unary_per_s",
                    time -> ClosedLoop.<DescribeResponse>rate(
                            time,
                            (i, observer) -> echo.stub().describe(DescribeRequest.getDefaultInstance(), observer)));

            // Two JVMs compile while they run here, which takes longer than one. Taking turns evens out the rest.
            for (int turn = 0; turn < WARM_UP_TURNS; turn++) {
                loads.values().forEach(load -> requireNonNull(load.apply(timing.warmUp())));
            }
            Map<String, double[]> rates = new LinkedHashMap<>();
            for (int round = 0; round < timing.rounds(); round++) {
                for (String key : loads.keySet()) {
                    rates.computeIfAbsent(key, unused -> new double[timing.rounds()])[round] =
                            requireNonNull(loads.get(key)).apply(timing.warmUp());
                }
            }
            rates.forEach(
                    (key, values) -> report.put(key, Timing.median(values), ClosedLoop.IN_FLIGHT + " calls in flight"));
        }
        String echo = report.get("echo_unary_per_s") > report.get("echo_streaming_per_s")
                ? "echo_unary_per_s"
                : "echo_streaming_per_s";
        report.ratio("rpc_structured_vs_echo", "rpc_structured_per_s", echo);
        report.ratio("rpc_sql_vs_echo", "rpc_sql_per_s", echo);
        report.least("rpc_vs_echo", List.of("rpc_structured_vs_echo", "rpc_sql_vs_echo"));
    }

    private static Function<Duration, Double> queries(Endpoint server, List<QueryRequest> requests) {
        return time -> ClosedLoop.<QueryResponse>rate(
                time, (i, observer) -> server.stub().query(requests.get(i % requests.size()), observer));
    }
}
