package io.cubeforest.cluster.router;

import io.cubeforest.cluster.partial.MergedGroups;
import io.cubeforest.cluster.partial.RollupCodec;
import io.cubeforest.cluster.partial.RollupGroups;
import io.cubeforest.cluster.partial.ScanCodec;
import io.cubeforest.cluster.partial.ScanGroups;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Scan;
import io.cubeforest.query.ScanSource;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.schemas.node.v1.Partial;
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
import java.util.function.Supplier;

/** Rolls up all shards, and hands on only complete groups. Callers take turns, since they share one call to each shard. */
final class RoutedSource implements ScanSource {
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
        List<Measure> measures = rollup.measures().stream().map(cube::measure).toList();
        pass(request(rollup), () -> new RollupGroups(measures, budget.memoryBytes()), budget, sink);
        return counts;
    }

    /** Single events need no merging, so they are handed on as they come. */
    @Override
    public synchronized ReadCounts scan(Scan scan, Budget budget, Consumer<Groups> sink) {
        counts = ReadCounts.NONE;
        if (scan.listsEvents()) {
            gather(request(scan), partial -> sink.accept(ScanGroups.ofEvents(partial)));
        } else {
            pass(request(scan), () -> new ScanGroups(budget.memoryBytes()), budget, sink);
        }
        return counts;
    }

    @Override
    public List<PathChoice> explain(Rollup rollup, Budget budget) {
        return explain(request(rollup));
    }

    @Override
    public List<PathChoice> explainScan(Scan scan, Budget budget) {
        return explain(request(scan));
    }

    private synchronized List<PathChoice> explain(RollupRequest request) {
        Map<Integer, List<PathChoice>> byShard = new TreeMap<>();
        scatter.ask(
                scatter.calls(),
                ReadRequest.newBuilder().setExplain(request).build(),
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
        return bounded(RollupCodec.encode(new Rollup(filter, rollup.groupBy(), rollup.measures())));
    }

    private RollupRequest request(Scan scan) {
        return bounded(ScanCodec.encode(retained.map(scan::within).orElse(scan)));
    }

    private static RollupRequest bounded(RollupRequest request) {
        if (request.getSerializedSize() + FRAMING_BYTES > Limits.REQUEST_BYTES_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the filter takes over %d KiB between nodes; use fewer values"
                            .formatted(Limits.REQUEST_BYTES_MAX >> 10));
        }
        return request;
    }

    /** Gathers one share of the groups, or splits it by hash if it does not fit. */
    private void pass(RollupRequest share, Supplier<MergedGroups> empty, Budget budget, Consumer<Groups> sink) {
        long neededBytes = deliver(share, empty.get(), sink);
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
                    empty,
                    budget,
                    sink);
        }
    }

    /** Returns 0 if the sink has had the share's groups, or else the memory that they need. */
    private long deliver(RollupRequest share, MergedGroups groups, Consumer<Groups> sink) {
        gather(share, groups::add);
        if (!groups.isWhole()) {
            return groups.neededBytes();
        } else if (groups.size() > 0) {
            sink.accept(groups);
        }
        return 0;
    }

    private void gather(RollupRequest share, Consumer<Partial> sink) {
        List<ScatterGather.Call> declined = ask(scatter.calls(), share, sink);
        if (!declined.isEmpty()) {
            // No node is working for this statement while it waits, so routers cannot block each other.
            context.takeTurn();
            ask(declined, share.toBuilder().setHeavy(true).build(), sink);
        }
    }

    private List<ScatterGather.Call> ask(List<ScatterGather.Call> calls, RollupRequest share, Consumer<Partial> sink) {
        List<ScatterGather.Call> declined = new ArrayList<>();
        scatter.ask(calls, ReadRequest.newBuilder().setRollUp(share).build(), (call, response) -> {
            if (response.hasPartial()) {
                sink.accept(response.getPartial());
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
