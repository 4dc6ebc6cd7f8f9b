package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.ValueWidths;

/**
 * Gathers {@link Statistics} in one pass over any number of events. It holds two sketches for each of about 4,096
 * nodes at most (25 MiB) and the hashes of two million members. One thread uses it at a time.
 */
public final class Sampler {
    /** Ending a batch reads every sketch, so of small batches only one in this many events is measured. */
    private static final int BATCH_PERIOD_MIN = 10_000;

    private final Cube cube;
    private final int batchSize;
    private final boolean inOrder;
    private final HierarchyFanouts hierarchies;
    private final CellSketches sketches;
    private final ValueWidths widths;
    private final long[][] members;
    private long rows;
    private long events;

    private Sampler(Cube cube, int batchSize, boolean inOrder) {
        if (batchSize < 1) {
            throw new IllegalArgumentException("batchSize must be positive: " + batchSize);
        }
        this.cube = cube;
        this.batchSize = batchSize;
        this.inOrder = inOrder;
        this.hierarchies = new HierarchyFanouts(cube);
        this.sketches = new CellSketches(cube);
        this.widths = new ValueWidths(cube);
        this.members = new long[cube.levels().size()][CellSketches.CHUNK];
    }

    /** Samples single events in the order of their arrival, which shows how batches of this size cluster. */
    public static Sampler ofEvents(Cube cube, int batchSize) {
        return new Sampler(cube, batchSize, true);
    }

    /** Samples totals, such as a store's. Their order of arrival is lost, so batches count as drawn at random. */
    public static Sampler ofTotals(Cube cube, int batchSize) {
        return new Sampler(cube, batchSize, false);
    }

    public void add(Events more) {
        int period = Math.max(batchSize, BATCH_PERIOD_MIN);
        int from = 0;
        while (from < more.size()) {
            int phase = (int) (rows % period);
            boolean inBatch = phase < batchSize;
            int chunk =
                    Math.min(Math.min(more.size() - from, CellSketches.CHUNK), (inBatch ? batchSize : period) - phase);
            read(more, from, chunk);
            sketches.add(members, chunk, inBatch && inOrder);
            if (inOrder && phase + chunk == batchSize) {
                sketches.endBatch();
            }
            rows += chunk;
            from += chunk;
        }
    }

    private void read(Events source, int from, int chunk) {
        for (int i = 0; i < chunk; i++) {
            long count = source.count(from + i);
            for (Level level : cube.levels()) {
                Object value = source.value(from + i, level);
                members[level.index()][i] = hierarchies.add(level, value, count);
                widths.addValue(level, value);
            }
            int row = from + i;
            widths.addMeasures(measure -> source.value(row, measure));
            events += count;
        }
    }

    /** Returns statistics that take the sample to stand for all events. */
    public Statistics statistics() {
        return statistics(false);
    }

    /**
     * Returns statistics for a sample that is merely the start of a stream. Outside time, a fanout is known only
     * after 1,000 events, two coarse members, and a repeat of 99% of the fine members; it is then doubled.
     */
    Statistics forecast() {
        return statistics(true);
    }

    private Statistics statistics(boolean cautious) {
        if (events == 0) {
            return Statistics.withoutSample(cube, batchSize);
        }
        return new SampledStatistics(
                cube,
                events,
                batchSize,
                sketches.counts(rows, events, batchSize),
                hierarchies.fanouts(events, cautious),
                new ValueWidths(widths));
    }
}
