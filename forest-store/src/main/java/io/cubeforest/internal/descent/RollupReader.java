package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.FilterResolver;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.route.RoutePlanner;
import io.cubeforest.internal.scan.EventScan;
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

    /** A route of fewer entries is taken without pricing a scan, which would itself take as long. */
    private static final double SCAN_PRICED_FROM = 1000;

    /** How many events a scan reads in the time that a descent takes for one entry. */
    public static final double EVENTS_PER_ENTRY = 2;

    /** Where an answer may come from. */
    public enum Source {
        CHEAPEST,
        FOREST,
        EVENTS
    }

    private final Forest forest;
    private final Rollup rollup;
    private final Budget budget;
    private final GroupColumn[] columns;
    private final List<Measure> measures = new ArrayList<>(2);
    private final List<Measure> distinctMeasures = new ArrayList<>(2);
    private final Condition condition;
    private final List<Route> routes;
    private final @Nullable EventScan scan;
    private ReadCounts counts = ReadCounts.NONE;

    /** Resolves the names and the filter, and chooses between the routes and a scan. */
    public RollupReader(Forest forest, Rollup rollup, Budget budget, Source source) {
        this.forest = forest;
        this.rollup = rollup;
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
        this.condition = FilterResolver.resolve(rollup.filter(), forest, budget.checkpoint());
        List<Route> found =
                source == Source.EVENTS ? null : RoutePlanner.route(forest, condition, levels, budget.checkpoint());
        this.routes = found == null ? List.of() : found;
        boolean mayScan = found == null
                || (source == Source.CHEAPEST && forest.cube().keepsEvents() && routeCost() >= SCAN_PRICED_FROM);
        EventScan priced = mayScan ? EventScan.of(forest, condition, columns, measures, budget) : null;
        this.scan = priced != null && (found == null || (double) priced.cost() < routeCost() * EVENTS_PER_ENTRY)
                ? priced
                : null;
    }

    public Condition condition() {
        return condition;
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
            return scan.explain();
        }
        return routes.stream()
                .map(route -> new PathChoice(route.end().toString(), route.compatible(), Math.round(route.cost())))
                .toList();
    }

    public ReadCounts read(Consumer<Groups> sink) {
        if (scan != null || !forest.cube().takesChanges()) {
            return readSigned(sink);
        }
        return readSigned(totals -> {
            RemainingGroups groups = new RemainingGroups(forest, rollup, budget, (GroupTotals) totals);
            if (groups.size() > 0) {
                sink.accept(groups);
            }
        });
    }

    /** Hands over the groups as they add up, even those whose events have all been removed. */
    public ReadCounts readSigned(Consumer<Groups> sink) {
        if (scan != null) {
            return scan.read(sink);
        }
        if (!forest.segments().isEmpty()) {
            Passes.run(this::pass, budget, sink);
        }
        return counts;
    }

    private GroupTotals pass(GroupTable.Share share) {
        // Columns grow by half at a time.
        int bytesPerGroup = Cells.bytesPerCell(distinctMeasures) * 3 / 2 + GroupTable.bytesPerGroup(columns.length);
        GroupTable table =
                new GroupTable(columns, routeCost(), share, Passes.groupsMax(budget.memoryBytes(), bytesPerGroup));
        GroupTotals totals = new GroupTotals(forest.layout(), columns, measures, distinctMeasures, table);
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
}
