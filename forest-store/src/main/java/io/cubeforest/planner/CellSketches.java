package io.cubeforest.planner;

import com.dynatrace.hash4j.distinctcount.HyperLogLog;
import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts each node's entries with HyperLogLog, as §6.5 suggests, over all rows and within batches. If the full
 * forest is past the node limit, it counts the nodes of as many dimensions as stay within it, and the finest node.
 */
final class CellSketches {
    /** The most rows in a call to {@link #add}. */
    static final int CHUNK = 1024;

    private static final Hasher64 HASHER = Hashing.komihash5_0();

    private final List<Dimension> dimensions;
    private final List<Sketch> sketches = new ArrayList<>();
    private final int precision;
    private final long[][] hashesByDepth;
    private int batches;

    /** A node's entries over all events, and in the mean batch. */
    record Counts(double cells, double touched) {}

    /** A node that has the levels of the last sketch one less deep, and one level more. */
    private final class Sketch {
        final long mask;
        final Level level;
        final int depth;
        final HyperLogLog all = HyperLogLog.create(precision);
        final HyperLogLog batch = HyperLogLog.create(precision);
        double touchedSum;

        Sketch(long mask, Level level, int depth) {
            this.mask = mask;
            this.level = level;
            this.depth = depth;
        }
    }

    CellSketches(Cube cube) {
        this.dimensions = cube.dimensions();
        this.hashesByDepth = new long[dimensions.size() + 1][CHUNK];
        double[] nodesByDepth = new double[dimensions.size() + 1];
        nodesByDepth[0] = 1;
        for (Dimension dimension : dimensions) {
            for (int depth = dimensions.size(); depth > 0; depth--) {
                nodesByDepth[depth] +=
                        nodesByDepth[depth - 1] * dimension.levels().size();
            }
        }
        int depthMax = 0;
        double nodes = 1;
        while (depthMax < dimensions.size() && nodes + nodesByDepth[depthMax + 1] <= Template.NODES_MAX) {
            nodes += nodesByDepth[++depthMax];
        }
        // Standard errors of 0.8% in 12 KiB and of 1.6% in 3 KiB.
        this.precision = nodes <= 512 ? 14 : 12;
        addSketches(0, 0, 1, depthMax);
        if (depthMax < dimensions.size()) {
            long mask = 0;
            for (Dimension dimension : dimensions) {
                mask |= dimension.finest().determinedMask();
                sketches.add(new Sketch(mask, dimension.finest(), dimension.index() + 1));
            }
        }
    }

    private void addSketches(long above, int first, int depth, int depthMax) {
        for (int index = first; index < dimensions.size() && depth <= depthMax; index++) {
            for (Level level : dimensions.get(index).levels()) {
                sketches.add(new Sketch(above | level.determinedMask(), level, depth));
                addSketches(above | level.determinedMask(), index + 1, depth + 1, depthMax);
            }
        }
    }

    /** Adds rows, given as a member of each level, to the whole and perhaps to the current batch. */
    void add(long[][] membersByLevel, int rows, boolean inBatch) {
        for (Sketch sketch : sketches) {
            long[] above = hashesByDepth[sketch.depth - 1];
            long[] hashes = hashesByDepth[sketch.depth];
            long[] members = membersByLevel[sketch.level.index()];
            HyperLogLog target = inBatch ? sketch.batch : sketch.all;
            for (int row = 0; row < rows; row++) {
                hashes[row] = HASHER.hashLongLongToLong(above[row], members[row]);
                target.add(hashes[row]);
            }
        }
    }

    void endBatch() {
        for (Sketch sketch : sketches) {
            sketch.touchedSum += sketch.batch.getDistinctCountEstimate();
            sketch.all.add(sketch.batch);
            sketch.batch.reset();
        }
        batches++;
    }

    /** Returns the counts by {@link Level#determinedMask}. If no batch was ended, events count as shuffled. */
    Map<Long, Counts> counts(long rows, long events, int batchSize) {
        Map<Long, Counts> counts = new HashMap<>(Map.of(0L, new Counts(1, 1)));
        double share = Math.min(1, (double) batchSize / (double) events);
        for (Sketch sketch : sketches) {
            double cells = clamp(sketch.all.copy().add(sketch.batch).getDistinctCountEstimate(), (double) rows);
            double touched = batches > 0
                    ? sketch.touchedSum / batches
                    : cells * (1 - Math.pow(1 - share, (double) events / cells));
            counts.put(sketch.mask, new Counts(cells, clamp(touched, Math.min(cells, batchSize))));
        }
        return counts;
    }

    private static double clamp(double estimate, double most) {
        return Math.max(1, Math.min(most, Math.rint(estimate)));
    }
}
