package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.kafka.Consumers;
import io.cubeforest.bench.kafka.StreamsPeer;
import io.cubeforest.bench.postgres.Dashboard;
import io.cubeforest.bench.rpc.Freshness;
import io.cubeforest.bench.rpc.Throughput;
import io.cubeforest.bench.shards.Routing;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cube.Cube;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.ExecutionException;

/** The parts that need a broker or a server. */
final class ServiceParts {
    private static final int STREAMS_PREFIX = 200_000;

    private ServiceParts() {}

    static void rpc(Arena arena) throws IOException, InterruptedException {
        Throughput.measure(arena.store(), arena.truth(arena.sales), arena.timing, arena.report);
    }

    static void postgres(Arena arena) throws IOException, InterruptedException, SQLException {
        arena.versions.add(
                Dashboard.measure(arena.store(), arena.sales, arena.truth(arena.sales), arena.timing, arena.report));
    }

    static void pipeline(Arena arena) throws Exception {
        Broker broker = arena.broker();
        Broker.Filled all = broker.fill("sales", arena.sales);
        Truth truth = arena.truth(arena.sales);

        // Each practises on the whole topic, since a tenth would not fill one batch.
        Consumers.bare(broker, all, truth.grandTotal());
        arena.report.put(
                "bare_consumer_events_per_s",
                arena.timing.medianOfRounds(() -> Consumers.bare(broker, all, truth.grandTotal())),
                arena.basis(arena.sales));
        ingest(broker, all, Tpch.CUBE, truth);
        arena.report.put(
                "pipeline_events_per_s",
                arena.timing.medianOfRounds(() -> ingest(broker, all, Tpch.CUBE, truth)),
                arena.basis(arena.sales));
        arena.report.ratio("pipeline_vs_bare_consumer", "pipeline_events_per_s", "bare_consumer_events_per_s");
    }

    static void streams(Arena arena) throws IOException, InterruptedException, ExecutionException {
        Broker broker = arena.broker();
        List<Sale> prefix = arena.prefix(STREAMS_PREFIX);
        List<Sale> tenth = Arena.practice(prefix);
        StreamsPeer.run(broker, broker.fill("prefix-practice", tenth), arena.truth(tenth));
        arena.report.put(
                "streams_events_per_s",
                StreamsPeer.run(broker, broker.fill("prefix", prefix), arena.truth(prefix)),
                arena.basis(prefix));
        arena.report.ratio("pipeline_vs_streams", "pipeline_events_per_s", "streams_events_per_s");
    }

    static void routed(Arena arena) throws IOException, InterruptedException {
        List<Sale> sales = Tpch.sales(Math.min(arena.scale, Routing.SCALE));
        Routing.measure(arena.broker(), sales, List.of(4), arena.timing, arena.report);
    }

    static void fresh(Arena arena) throws IOException, InterruptedException {
        Freshness.measure(arena.broker(), arena.prefix(Freshness.EVENTS_MAX), arena.timing, arena.report);
    }

    static double ingest(Broker broker, Broker.Filled source, Cube cube, Truth truth) throws IOException {
        try (Scratch scratch = new Scratch()) {
            double rate = Consumers.pipeline(broker, source, cube, scratch.directory());
            try (Forest forest = new Forest(scratch.directory())) {
                truth.check("the pipeline", forest::point);
            }
            return rate;
        }
    }
}
