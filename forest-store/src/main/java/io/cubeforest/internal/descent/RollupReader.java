package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.descent.GroupTable.Share;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.FilterResolver;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.route.RoutePlanner;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers one roll-up from a forest or by a scan of its events, in as many passes as its groups need to fit in memory. */
public final class RollupReader {
    private static final int SPLIT_BITS = 2;
    private static final int SHARE_BITS_MAX = 8;
    private static final int GROUPS_PER_PASS_MAX = 1 << 23;

    /** A route of fewer entries is taken without pricing a scan, which would itself take as long. */
    private static final double SCAN_PRICED_FROM = 10_000;

    /** How many events a scan reads in the time that a descent takes for one entry. */
    private static final double EVENTS_PER_ENTRY = 2;

    /** Where an answer may come from. */
    public enum Source {
        CHEAPEST,
        FOREST,
        EVENTS
    }

    private final Forest forest;
    private final Budget budget;
    private final GroupColumn[] columns;
    private final List<Measure> measures = new ArrayList<>(2);
    private final List<Measure> distinctMeasures = new ArrayList<>(2);
    private final List<Route> routes;
    private final @Nullable EventScan scan;
    private ReadCounts counts = ReadCounts.NONE;

    /** Resolves the names and the filter, and chooses between the routes and a scan. */
    public RollupReader(Forest forest, Rollup rollup, Budget budget, Source source) {
        this.forest = forest;
        this.budget = budget;
        this.columns = new GroupColumn[rollup.groupBy().size()];
        List<Level> levels = new ArrayList<>(columns.length);
        for (int i = 0; i < columns.length; i++) {
            levels.add(forest.cube().level(rollup.groupBy().get(i)));
            columns[i] = new GroupColumn(forest, levels.get(i));
        }
        for (String name : rollup.measures()) {
            Measure measure = forest.cube().measure(name);
            if (!measures.contains(measure)) {
                distinctMeasures.add(measure);
            }
            measures.add(measure);
        }
        Condition condition = FilterResolver.resolve(rollup.filter(), forest, budget.checkpoint());
        List<Route> found =
                source == Source.EVENTS ? null : RoutePlanner.route(forest, condition, levels, budget.checkpoint());
        this.routes = found == null ? List.of() : found;
        boolean mayScan = found == null
                || (source == Source.CHEAPEST && forest.cube().keepsEvents() && routeCost() >= SCAN_PRICED_FROM);
        EventScan priced = mayScan ? new EventScan(forest, condition, columns, budget.checkpoint()) : null;
        this.scan = priced != null && (found == null || (double) priced.rows() < routeCost() * EVENTS_PER_ENTRY)
                ? priced
                : null;
    }

    private double routeCost() {
        double cost = 0;
        for (Route route : routes) {
            cost += route.cost();
        }
        return cost;
    }

    public List<PathChoice> explain() {
        if (scan != null) {
            return List.of(new PathChoice(PathChoice.SCAN, false, scan.rows()));
        }
        return routes.stream()
                .map(route -> new PathChoice(route.end().toString(), route.compatible(), Math.round(route.cost())))
                .toList();
    }

    public ReadCounts read(Consumer<Groups> sink) {
        if (!forest.segments().isEmpty()) {
            read(Share.ALL, sink);
        }
        return counts;
    }

    private void read(Share share, Consumer<Groups> sink) {
        GroupTotals totals;
        try {
            totals = pass(share);
        } catch (GroupTable.Overflow e) {
            if (share.bits() == SHARE_BITS_MAX) {
                throw new CubeforestException(
                        CubeforestException.Kind.LIMIT,
                        "the groups do not fit in %d passes of %d bytes; group by fewer or coarser levels, or filter more"
                                .formatted(1 << SHARE_BITS_MAX, budget.memoryBytes()));
            }
            for (int part = 0; part < 1 << SPLIT_BITS; part++) {
                read(new Share(share.bits() + SPLIT_BITS, share.index() << SPLIT_BITS | part), sink);
            }
            return;
        }
        try {
            if (totals.size() > 0) {
                sink.accept(totals);
            }
        } finally {
            totals.expire();
        }
    }

    private GroupTotals pass(Share share) {

        // Columns grow by half at a time.
        int bytesPerGroup = Cells.bytesPerCell(distinctMeasures) * 3 / 2 + GroupTable.bytesPerGroup(columns.length);
        int groupsMax = (int) Math.max(1, Math.min(GROUPS_PER_PASS_MAX, budget.memoryBytes() / bytesPerGroup));
        if (scan != null) {
            counts = counts.plus(scan.counts());
            double rows = (double) scan.rows();
            return scan.run(groupsMax, most -> newTotals(rows, share, most));
        }
        GroupTotals totals = newTotals(routeCost(), share, groupsMax);
        for (Route route : routes) {
            Descent descent = new Descent(forest, route, columns, totals, budget.checkpoint());
            try {
                descent.run();
            } finally {
                counts = counts.plus(descent.counts());
            }
        }
        totals.addUp();
        return totals;
    }

    private GroupTotals newTotals(double expected, Share share, int groupsMax) {
        return new GroupTotals(
                forest.layout(),
                columns,
                measures,
                distinctMeasures,
                new GroupTable(columns, expected, share, groupsMax));
    }
}
