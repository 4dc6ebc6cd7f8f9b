package io.cubeforest.internal.tune;

import com.dynatrace.hash4j.distinctcount.HyperLogLog;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.StoredEvents;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.internal.size.ValueWidths;
import io.cubeforest.internal.values.Hierarchies;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Tells how many entries any node would have. It guesses from a sample of the events, until the node is counted over all
 * of them, which takes about as long as a scan. One thread uses it.
 */
final class EntryCounts {
    private static final int SAMPLE_ROWS = 1 << 16;
    private static final int SKETCH_PRECISION = 13;

    private final Forest forest;
    private final EventLayout layout;
    private final long rows;
    private final ValueWidths widths;
    private final long[][] sample;
    private final int sampled;

    /** For each time level, its key for each key of the stored column, from the least. */
    private final int[][] timeKeys;

    private final Map<Long, Double> guessed = new HashMap<>();
    private final Map<Long, Double> counted = new HashMap<>(Map.of(0L, 1.0));

    EntryCounts(Forest forest) {
        this.forest = forest;
        this.layout = forest.eventLayout();
        this.rows = forest.segments().stream()
                .mapToLong(segment -> segment.storedEvents().rows())
                .sum();
        this.widths = new ValueWidths(forest.cube());
        this.sampled = (int) Math.min(rows, SAMPLE_ROWS);
        this.sample = new long[forest.cube().levels().size()][sampled];
        this.timeKeys = forest.cube().levels().stream().map(this::timeKeys).toArray(int[][]::new);
        drawSample();
    }

    private int[] timeKeys(Level level) {
        Level stored = layout.keyLevels().get(layout.key(level));
        return level.unit() == null
                ? new int[0]
                : IntStream.range(forest.firstKey(stored), forest.endKey(stored))
                        .map(key -> forest.timeMembers(level)
                                .key(forest.timeMembers(stored).start(key)))
                        .toArray();
    }

    private long key(Level level, long stored) {
        return level.unit() == null
                ? stored
                : timeKeys[level.index()][
                        (int) stored - forest.firstKey(layout.keyLevels().get(layout.key(level)))];
    }

    /** Takes one row at random from each of many equal stretches. */
    private void drawSample() {
        Random random = new Random(0);
        EventCursor block = new EventCursor();
        Iterator<Segment> segments = forest.segments().iterator();
        StoredEvents events = null;
        long first = 0;
        for (int i = 0; i < sampled; i++) {
            long from = rows * i / sampled;
            long row = from + random.nextLong(rows * (i + 1) / sampled - from);
            while (events == null || row >= first + events.rows()) {
                first += events == null ? 0 : events.rows();
                events = segments.next().storedEvents();
            }
            block.open(events, (int) ((row - first) >>> EventLayout.BLOCK_BITS));
            int at = (int) (row - first) & (EventLayout.BLOCK_ROWS - 1);
            for (Level level : forest.cube().levels()) {
                sample[level.index()][i] = key(level, block.get(layout.key(level), at));
            }
            widths.addMeasures(measure -> block.get(EventLayout.isNull(layout.value(measure)), at) != 0
                    ? null
                    : BigDecimal.valueOf(block.get(layout.value(measure), at), measure.scale()));
        }
    }

    long rows() {
        return rows;
    }

    ValueWidths widths() {
        return widths;
    }

    /** Takes a {@link Node#determinedMask}. */
    double entries(long node) {
        Double known = counted.get(node);
        return known != null ? known : guessed.computeIfAbsent(node, this::guess);
    }

    /** Finds how many equally likely entries would show as many in the sample, and how many of those all events reach. */
    private double guess(long node) {
        long[] hashes = new long[sampled];
        for (Level level : Hierarchies.finest(forest.cube(), node)) {
            mix(hashes, sample[level.index()], sampled);
        }
        Arrays.sort(hashes);
        double seen = IntStream.range(0, sampled)
                .filter(i -> i == 0 || hashes[i] != hashes[i - 1])
                .count();
        if (sampled == rows) {
            return Math.max(1, seen);
        }
        double low = seen;
        double high = 1e15;
        while (high > low * 1.001) {
            double middle = Math.sqrt(low * high);
            if (Occupancy.expected(middle, sampled) < seen) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return Occupancy.expected(low, (double) rows);
    }

    private static void mix(long[] hashes, long[] keys, int count) {
        for (int i = 0; i < count; i++) {
            long mixed = (hashes[i] + keys[i] + 1) * 0x9e3779b97f4a7c15L;
            mixed = (mixed ^ mixed >>> 32) * 0xd6e8feb86659fd93L;
            hashes[i] = mixed ^ mixed >>> 32;
        }
    }

    /** Counts those of some nodes whose guess may be wrong, in one pass, and tells whether there were any. */
    boolean count(Collection<Long> nodes, Runnable checkpoint) {
        Map<Long, HyperLogLog> sketches = new HashMap<>();
        nodes.stream()
                .filter(node -> sampled < rows && !counted.containsKey(node))
                .forEach(node -> sketches.put(node, HyperLogLog.create(SKETCH_PRECISION)));
        Map<Long, List<Level>> levels = sketches.keySet().stream()
                .collect(Collectors.toMap(node -> node, node -> Hierarchies.finest(forest.cube(), node)));
        List<Level> read =
                levels.values().stream().flatMap(List::stream).distinct().toList();
        long[][] keys = new long[sample.length][EventLayout.BLOCK_ROWS];
        long[] hashes = new long[EventLayout.BLOCK_ROWS];
        EventCursor block = new EventCursor();
        for (Segment segment : sketches.isEmpty() ? List.<Segment>of() : forest.segments()) {
            for (int number = 0; number < segment.storedEvents().blocks(); number++) {
                checkpoint.run();
                block.open(segment.storedEvents(), number);
                for (Level level : read) {
                    long[] column = keys[level.index()];
                    block.read(layout.key(level), 0, block.rows(), column, 0);
                    for (int i = 0; level.unit() != null && i < block.rows(); i++) {
                        column[i] = key(level, column[i]);
                    }
                }
                sketches.forEach((node, sketch) -> {
                    Arrays.fill(hashes, 0);
                    Objects.requireNonNull(levels.get(node))
                            .forEach(level -> mix(hashes, keys[level.index()], block.rows()));
                    for (int i = 0; i < block.rows(); i++) {
                        sketch.add(hashes[i]);
                    }
                });
            }
        }
        sketches.forEach((node, sketch) ->
                counted.put(node, Math.max(1, Math.min((double) rows, sketch.getDistinctCountEstimate()))));
        return !sketches.isEmpty();
    }
}
