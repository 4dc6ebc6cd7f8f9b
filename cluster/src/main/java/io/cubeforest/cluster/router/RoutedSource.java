package io.cubeforest.cluster.router;

import io.cubeforest.cluster.partial.MergedGroups;
import io.cubeforest.cluster.partial.RollupCodec;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.RollupRequest;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.QueryContext;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Rolls up all shards, and hands on only complete groups. Callers take turns, since they share one call to each shard. */
final class RoutedSource implements RollupSource {
    private static final int PASSES_MAX = 256;
    private static final int FRAMING_BYTES = 32;

    private final ScatterGather scatter;
    private final QueryContext context;
    private final Cube cube;
    private final Optional<Filter> retained;
    private ReadCounts counts = ReadCounts.NONE;

    RoutedSource(ScatterGather scatter, QueryContext context) {
        this.scatter = scatter;
        this.context = context;
        List<Cube> cubes = scatter.calls().stream()
                .map(call -> call.replica().cube().cube())
                .toList();
        this.cube = cubes.get(0);
        this.retained = RetainedDays.of(cubes, Clock.systemUTC());
    }

    @Override
    public Cube cube() {
        return cube;
    }

    @Override
    public synchronized ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
        counts = ReadCounts.NONE;
        pass(request(rollup), rollup.measures().stream().map(cube::measure).toList(), budget, sink);
        return counts;
    }

    @Override
    public synchronized List<PathChoice> explain(Rollup rollup, Budget budget) {
        Map<Integer, List<PathChoice>> byShard = new TreeMap<>();
        scatter.ask(
                scatter.calls(),
                ReadRequest.newBuilder().setExplain(request(rollup)).build(),
                (call, response) -> byShard.put(
                        call.replica().shard(),
                        response.getExplained().getPathsList().stream()
                                .map(path -> new PathChoice(
                                        "shard %d: %s".formatted(call.replica().shard(), path.getPath()),
                                        path.getCompatible(),
                                        path.getEstimatedCost()))
                                .toList()));
        return byShard.values().stream().flatMap(List::stream).toList();
    }

    private RollupRequest request(Rollup rollup) {
        Filter filter = retained.map(days -> Filter.and(days, rollup.filter())).orElse(rollup.filter());
        RollupRequest request = RollupCodec.encode(new Rollup(filter, rollup.groupBy(), rollup.measures()));
        if (request.getSerializedSize() + FRAMING_BYTES > Limits.REQUEST_BYTES_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the filter takes over %d KiB between nodes; use fewer values"
                            .formatted(Limits.REQUEST_BYTES_MAX >> 10));
        }
        return request;
    }

    /** Gathers one share of the groups, or splits it by hash if it does not fit. */
    private void pass(RollupRequest share, List<Measure> measures, Budget budget, Consumer<Groups> sink) {
        long neededBytes = deliver(share, measures, budget, sink);
        if (neededBytes == 0) {
            return;
        }
        int modulus = share.getModulus();
        long parts = Math.min(PASSES_MAX / modulus, 1 + neededBytes * 5 / 4 / budget.memoryBytes());
        if (parts < 2) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the groups do not fit in %d passes of %d bytes; group by fewer or coarser levels, or filter more"
                            .formatted(PASSES_MAX, budget.memoryBytes()));
        }
        for (int part = 0; part < parts; part++) {
            budget.checkpoint().run();
            pass(
                    share.toBuilder()
                            .setModulus(modulus * (int) parts)
                            .setRemainder(share.getRemainder() + modulus * part)
                            .build(),
                    measures,
                    budget,
                    sink);
        }
    }

    /** Returns 0 if the sink has had the share's groups, or else the memory that they need. */
    private long deliver(RollupRequest share, List<Measure> measures, Budget budget, Consumer<Groups> sink) {
        MergedGroups groups = new MergedGroups(measures, budget.memoryBytes());
        List<ScatterGather.Call> declined = gather(scatter.calls(), share, groups);
        if (!declined.isEmpty()) {
            // No node is working for this statement while it waits, so routers cannot block each other.
            context.takeTurn();
            gather(declined, share.toBuilder().setHeavy(true).build(), groups);
        }
        if (!groups.isWhole()) {
            return groups.neededBytes();
        } else if (groups.size() > 0) {
            sink.accept(groups);
        }
        return 0;
    }

    private List<ScatterGather.Call> gather(List<ScatterGather.Call> calls, RollupRequest share, MergedGroups groups) {
        List<ScatterGather.Call> declined = new ArrayList<>();
        scatter.ask(calls, ReadRequest.newBuilder().setRollUp(share).build(), (call, response) -> {
            if (response.hasPartial()) {
                groups.add(response.getPartial());
            } else if (response.hasDone()) {
                ReadResponse.Reads reads = response.getDone();
                counts = counts.plus(new ReadCounts(reads.getDescents(), reads.getEntries(), reads.getBlocks()));
            } else if (response.hasDeclined() && !share.getHeavy()) {
                declined.add(call);
            } else {
                throw new CubeforestException(
                        Kind.UNSUPPORTED,
                        "shard %d answers in a way that this release does not know"
                                .formatted(call.replica().shard()));
            }
        });
        return declined;
    }
}
