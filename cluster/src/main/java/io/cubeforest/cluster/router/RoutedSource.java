package io.cubeforest.cluster.router;

import com.google.protobuf.ByteString;
import io.cubeforest.cluster.partial.BoundsWriter;
import io.cubeforest.cluster.partial.BucketBounds;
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
import io.cubeforest.rollup.ReadHints;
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
import org.jspecify.annotations.Nullable;

/** Rolls up all shards, and hands on only complete groups. Callers take turns, since they share one call to each shard. */
final class RoutedSource implements ScanSource {
    private static final int PASSES_MAX = 256;

    /** Room for the rest of a message, with the names of the copies to open. */
    private static final int FRAMING_BYTES = 2048;

    private static final int RANKED_ROWS_MAX = 10_000;

    /** Bounds are loose where groups share a bucket. Asking for some more buckets than rows usually saves a round trip. */
    private static final int BUCKETS_PER_ROW = 2;

    /** For more rows, nodes seldom agree on the leading buckets, and would send their groups in vain. */
    private static final int GUESSED_ROWS_MAX = 100;

    private final ScatterGather scatter;
    private final QueryContext context;
    private final Cube cube;
    private final Optional<Filter> retained;
    private ReadCounts counts = ReadCounts.NONE;
    private boolean heavy;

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
    public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
        return rollUp(rollup, request(rollup, null), null, budget, sink);
    }

    @Override
    public ReadCounts rollUp(Rollup rollup, ReadHints hints, Budget budget, Consumer<Groups> sink) {
        return rollUp(rollup, request(rollup, hints), hints.ranking(), budget, sink);
    }

    private synchronized ReadCounts rollUp(
            Rollup rollup,
            RollupRequest request,
            ReadHints.@Nullable Ranking ranking,
            Budget budget,
            Consumer<Groups> sink) {
        startRead();
        List<Measure> measures = rollup.measures().stream().map(cube::measure).toList();
        Supplier<MergedGroups> empty = () -> new RollupGroups(measures, budget.memoryBytes());
        if (ranking != null
                && !rollup.groupBy().isEmpty()
                && ranking.rows() <= RANKED_ROWS_MAX
                && fits(request, BoundsWriter.BUCKETS_MAX / Byte.SIZE)) {
            passTop(request, ranking, empty, budget, sink);
        } else {
            pass(request, empty, budget, sink);
        }
        return counts;
    }

    /** Single events need no merging, so they are handed on as they come. */
    @Override
    public synchronized ReadCounts scan(Scan scan, Budget budget, Consumer<Groups> sink) {
        startRead();
        if (scan.listsEvents()) {
            scatter.open(); // Once an event has been handed on, the statement cannot start again.
            gather(request(scan), partial -> sink.accept(ScanGroups.ofEvents(partial)), none -> {});
        } else {
            pass(request(scan), () -> new ScanGroups(budget.memoryBytes()), budget, sink);
        }
        return counts;
    }

    @Override
    public List<PathChoice> explain(Rollup rollup, Budget budget) {
        return explain(request(rollup, null));
    }

    @Override
    public List<PathChoice> explain(Rollup rollup, ReadHints hints, Budget budget) {
        return explain(request(rollup, hints));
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

    private RollupRequest request(Rollup rollup, @Nullable ReadHints hints) {
        Filter filter = retained.map(days -> Filter.and(days, rollup.filter())).orElse(rollup.filter());
        return bounded(RollupCodec.encode(new Rollup(filter, rollup.groupBy(), rollup.measures()), hints));
    }

    private RollupRequest request(Scan scan) {
        return bounded(ScanCodec.encode(retained.map(scan::within).orElse(scan)));
    }

    private static RollupRequest bounded(RollupRequest request) {
        if (!fits(request, 0)) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the filter takes over %d KiB between nodes; use fewer values"
                            .formatted(Limits.REQUEST_BYTES_MAX >> 10));
        }
        return request;
    }

    private static boolean fits(RollupRequest request, int moreBytes) {
        return request.getSerializedSize() + moreBytes + FRAMING_BYTES <= Limits.REQUEST_BYTES_MAX;
    }

    private void startRead() {
        counts = ReadCounts.NONE;
        heavy = false;
    }

    /**
     * Gathers the groups of the most promising buckets, and then those of any other whose bound reaches the worst total
     * that the caller still keeps. Nodes send their own best buckets along with their bounds, and where they
     * agree, nothing is left to ask for. Every group that is handed on is complete, and none that is left out could matter.
     */
    private void passTop(
            RollupRequest request,
            ReadHints.Ranking ranking,
            Supplier<MergedGroups> empty,
            Budget budget,
            Consumer<Groups> sink) {
        RollupRequest.Builder ranked = request.toBuilder();
        int promising = BUCKETS_PER_ROW * ((int) ranking.rows() + 1);
        ranked.getRankingBuilder()
                .setMeasure(ranking.measure())
                .setNullsFirst(ranking.nullsFirst())
                .setLeadingBuckets(ranking.rows() <= GUESSED_ROWS_MAX ? promising : 0);
        MergedGroups sent = empty.get();
        BucketBounds bounds = new BucketBounds();
        gather(ranked.build(), sent::add, bounds::add);
        if (sent.isWhole() && !bounds.areGroupsHeldBack()) {
            handOn(sent, sink);
        } else if (bounds.shards() < scatter.calls().size()) {
            pass(request, empty, budget, sink); // A node of an earlier release gives no bounds.
        } else {
            ByteString complete = sent.isWhole() ? bounds.takeSent() : ByteString.EMPTY;
            if (!complete.isEmpty()) {
                sent.retain(complete, request.getGroupByCount());
                handOn(sent, sink);
            }
            Consumer<ByteString> fetch = buckets -> {
                if (!buckets.isEmpty()) {
                    pass(request.toBuilder().setBuckets(buckets).build(), empty, budget, sink);
                }
            };
            if (bounds.hasMore(ranking.floor().getAsDouble())) {
                fetch.accept(bounds.take(
                        Math.max(bounds.leastOfTop(promising), ranking.floor().getAsDouble())));
                fetch.accept(bounds.take(ranking.floor().getAsDouble()));
            }
        }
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
        gather(share, groups::add, none -> {});
        if (!groups.isWhole()) {
            return groups.neededBytes();
        }
        handOn(groups, sink);
        return 0;
    }

    private static void handOn(MergedGroups groups, Consumer<Groups> sink) {
        if (groups.size() > 0) {
            sink.accept(groups);
        }
    }

    private void gather(RollupRequest share, Consumer<Partial> sink, Consumer<ReadResponse.Bounds> bounds) {
        List<ShardCall> declined = heavy ? scatter.calls() : ask(scatter.calls(), share, sink, bounds);
        if (!declined.isEmpty()) {
            // No node is working for this statement while it waits, so routers cannot block each other.
            context.takeTurn();
            heavy = true;
            ask(declined, share.toBuilder().setHeavy(true).build(), sink, bounds);
        }
    }

    private void count(ReadResponse.Reads reads) {
        counts = counts.plus(new ReadCounts(reads.getDescents(), reads.getEntries(), reads.getBlocks()));
    }

    private List<ShardCall> ask(
            List<ShardCall> calls, RollupRequest share, Consumer<Partial> sink, Consumer<ReadResponse.Bounds> bounds) {
        List<ShardCall> declined = new ArrayList<>();
        scatter.ask(calls, ReadRequest.newBuilder().setRollUp(share).build(), (call, response) -> {
            if (response.hasPartial()) {
                sink.accept(response.getPartial());
            } else if (response.hasDone()) {
                count(response.getDone());
            } else if (response.hasBounds() && share.hasRanking()) {
                count(response.getBounds().getReads());
                bounds.accept(response.getBounds());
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
