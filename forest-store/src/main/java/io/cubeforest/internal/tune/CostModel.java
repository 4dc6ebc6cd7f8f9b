package io.cubeforest.internal.tune;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.descent.RollupReader;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.internal.size.SizeModel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongToDoubleFunction;

/**
 * Prices forests. A read costs the entries that it visits at each node of its path, as in §3.2.1 but with measured sizes,
 * or else what a scan would. An event costs the entries that it makes its batch write (§3.3).
 */
final class CostModel {
    /** The time for one entry, by which costs are shown. Only their ratios decide anything. */
    static final double ENTRY_MICROS = 0.004;

    /** What any read costs before its first entry, and each group that it hands over. */
    private static final double READ_COST = 1000;

    private static final double GROUP_COST = 10;

    /** Entering an entry's children is a search, and a few cache misses. */
    private static final double DESCENT_COST = 8;

    private static final double BATCH_EVENTS = 100_000;

    /** Grouping a batch for a node, however few entries that gives. */
    private static final double NODE_UPDATE_COST = 0.25;

    private final LongToDoubleFunction entries;
    private final SizeModel sizes;
    private final double rows;
    private final int leadingDimension;
    private final Map<Design.Edge, Double> edgeBytes = new HashMap<>();

    /** The events are sorted by {@code leadingDimension}. */
    CostModel(LongToDoubleFunction entries, SizeModel sizes, long rows, int leadingDimension) {
        this.entries = entries;
        this.sizes = sizes;
        this.rows = (double) rows;
        this.leadingDimension = leadingDimension;
    }

    /** What a read costs, and unless it is a scan, the node where it ends. */
    record Read(boolean isScan, long node, double cost) {}

    /** Chooses as a query does: the node with just the levels that are needed, or else the cheapest, unless a scan is. */
    Read read(Design design, Demand demand) {
        if (demand.needed() == 0) {
            return new Read(false, 0, READ_COST);
        }
        Read best = new Read(true, 0, scanCost(demand));
        for (long node : design.nodes().containsKey(demand.needed())
                ? Set.of(demand.needed())
                : design.nodes().keySet()) {
            if ((demand.needed() & ~node) == 0) {
                double cost = descentCost(design, demand, node);
                best = cost <= best.cost ? new Read(false, node, cost) : best;
            }
        }
        double groups = Math.min(
                entries.applyAsDouble(Level.determinedMask(demand.grouped())), passing(demand, demand.needed()));
        return new Read(best.isScan, best.node, best.cost + READ_COST + GROUP_COST * groups);
    }

    private double descentCost(Design design, Demand demand, long end) {
        double cost = 0;
        for (long node = end; node != 0; node = design.edge(node).parent()) {
            Design.Edge edge = design.edge(node);
            // A test of this very level, or of time, is a search. One of a coarser level looks at each entry.
            long sought = edge.level().unit() != null
                    ? node
                    : edge.parent() | 1L << edge.level().index();
            cost += entries.applyAsDouble(node) * demand.share(sought) + DESCENT_COST * passing(demand, edge.parent());
        }
        return cost;
    }

    private double passing(Demand demand, long node) {
        return Math.max(1, entries.applyAsDouble(node) * demand.share(node));
    }

    private double scanCost(Demand demand) {
        double inRange = 1;
        double listed = 1;
        for (Map.Entry<Level, Double> test : demand.shares().entrySet()) {
            Level level = test.getKey();
            if (level.dimensionIndex() == leadingDimension && level.unit() != null) {
                inRange = Math.min(inRange, test.getValue());
            } else if (entries.applyAsDouble(level.determinedMask()) >= RowIndex.SPREAD_MIN) {
                listed = Math.min(listed, RowIndex.ROW_COST * test.getValue());
            }
        }
        return rows * inRange * listed / RollupReader.EVENTS_PER_ENTRY;
    }

    double queryCost(Design design, List<Demand> demands) {
        double cost = 0;
        for (Demand demand : demands) {
            cost += demand.question().count() * read(design, demand).cost;
        }
        return cost;
    }

    double bytes(Design.Edge edge) {
        return edgeBytes.computeIfAbsent(edge, unused -> sizes.leafBytes(edge.parent(), edge.level()));
    }

    double bytes(Design design) {
        return design.nodes().values().stream().mapToDouble(this::bytes).sum();
    }

    double updateCost(Design design) {
        double batch = Math.max(1, Math.min(rows, BATCH_EVENTS));
        return design.nodes().keySet().stream()
                .mapToDouble(node -> NODE_UPDATE_COST + Occupancy.expected(entries.applyAsDouble(node), batch) / batch)
                .sum();
    }
}
