package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.FilterResolver;
import io.cubeforest.internal.filter.Point;
import io.cubeforest.internal.group.DenseNumbering;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupNumbering;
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
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.ReadHints.Ranking;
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
    private final ReadHints hints;
    private final Budget budget;
    private final GroupColumn[] columns;
    private final List<Measure> measures = new ArrayList<>(2);
    private final List<Measure> distinctMeasures = new ArrayList<>(2);
    private final @Nullable Point point;
    private @Nullable Condition condition;
    private final List<Route> routes;
    private final @Nullable EventScan scan;
    private ReadCounts counts = ReadCounts.NONE;

    public RollupReader(Forest forest, Rollup rollup, Budget budget, Source source) {
        this(forest, rollup, ReadHints.all(rollup.measures()), budget, source);
    }

    /** Resolves the names and the filter, and chooses between the routes and a scan. */
    public RollupReader(Forest forest, Rollup rollup, ReadHints hints, Budget budget, Source source) {
        this.hints = hints;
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
        this.point = columns.length == 0 && source != Source.EVENTS
                ? Point.of(rollup.filter(), forest, budget.checkpoint())
                : null;
        if (point != null) {
            this.routes = List.of();
            this.scan = null;
            return;
        }
        List<Route> found = source == Source.EVENTS
                ? null
                : RoutePlanner.route(
                        forest, condition(), levels, source == Source.CHEAPEST && canSubtract(), budget.checkpoint());
        this.routes = found == null ? List.of() : found;
        boolean mayScan = found == null
                || (source == Source.CHEAPEST && forest.cube().keepsEvents() && routeCost() >= SCAN_PRICED_FROM);
        EventScan priced = mayScan ? EventScan.of(forest, condition(), columns, measures, budget) : null;
        this.scan = priced != null && (found == null || (double) priced.cost() < routeCost() * EVENTS_PER_ENTRY)
                ? priced
                : null;
    }

    /** A least or greatest value cannot be taken out of a total again. */
    private boolean canSubtract() {
        if (hints.minima().isEmpty() && hints.maxima().isEmpty()) {
            return true;
        }
        for (Measure measure : measures) {
            if (measure.keepsMin() || measure.keepsMax()) {
                return false;
            }
        }
        return true;
    }

    /** Tells whether it reads at most one entry of each segment. */
    public boolean isPoint() {
        return point != null;
    }

    public Condition condition() {
        if (condition == null) {
            condition = FilterResolver.resolve(rollup.filter(), forest, budget.checkpoint());
        }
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
        } else if (point != null) {
            return List.of(new PathChoice(point.node().toString(), true, Math.min(1, forest.entries(point.node()))));
        }
        return routes.stream()
                .map(route -> new PathChoice(
                        (route.subtracted() ? "minus " : "") + route.end(),
                        route.compatible(),
                        Math.round(route.cost())))
                .toList();
    }

    public ReadCounts read(Consumer<Groups> sink) {
        return scan != null || !forest.cube().takesChanges()
                ? read(false, sink)
                : read(false, totals -> sink.accept(new RemainingGroups(forest, rollup, budget, (GroupTotals) totals)));
    }

    /** Hands over the groups as they add up, even those whose events have all been removed. */
    public ReadCounts readSigned(Consumer<Groups> sink) {
        return read(true, sink);
    }

    private ReadCounts read(boolean withEmptied, Consumer<Groups> sink) {
        if (scan != null) {
            return scan.read(sink);
        }
        if (!forest.segments().isEmpty()) {
            Passes.run(share -> pass(share, withEmptied), budget, sink);
        }
        return counts;
    }

    private GroupTotals pass(GroupTable.Share share, boolean withEmptied) {
        boolean whole = share.bits() == 0;
        // Columns grow by half at a time.
        int bytesPerGroup = Cells.bytesPerCell(distinctMeasures) * 3 / 2 + GroupTable.bytesPerGroup(columns.length);
        int groupsMax = Passes.groupsMax(budget.memoryBytes(), bytesPerGroup);
        double entries = expectedEntries();
        GroupNumbering numbering = whole && !withEmptied && DenseNumbering.suits(columns, entries, groupsMax)
                ? new DenseNumbering(columns)
                : new GroupTable(columns, routeCost(), share, groupsMax);
        Cells sums = addUp(new GroupSums(forest.layout(), distinctMeasures, numbering, entries));
        GroupSelection selection = new GroupSelection(sums, forest.layout());
        Ranking ranking = hints.ranking();
        int[] cells;
        if (withEmptied) {
            cells = selection.all();
        } else if (ranking == null || ranking.filtered() || ranking.rows() >= sums.size()) {
            cells = selection.occupied();
        } else {
            cells = selection.leading(
                    (int) ranking.rows(), ranking.measure() == Ranking.COUNT ? null : measures.get(ranking.measure()));
        }
        return new GroupTotals(columns, measures, hints, numbering, sums, cells, whole);
    }

    private double expectedEntries() {
        double entries = 0;
        for (int i = 0; columns.length > 0 && i < routes.size(); i++) {
            entries += routes.get(i).expectedEntries(forest);
        }
        return entries;
    }

    private Cells addUp(GroupSums sums) {
        Probes probes = new Probes(sums);
        try {
            if (point != null) {
                counts = new ReadCounts(probes.add(forest, point), 0, 0);
            }
            for (int i = 0; i < routes.size(); i++) {
                Descent descent = new Descent(forest, routes.get(i), columns, sums, probes, budget.checkpoint());
                try {
                    descent.run();
                } finally {
                    counts = counts.plus(descent.counts());
                }
            }
            probes.finish();
        } finally {
            counts = counts.plus(probes.counts());
        }
        return sums.addUp();
    }
}
