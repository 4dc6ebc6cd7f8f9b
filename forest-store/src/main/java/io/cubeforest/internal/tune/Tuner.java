package io.cubeforest.internal.tune;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.size.SizeModel;
import io.cubeforest.internal.values.Hierarchies;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.TuningBudget;
import io.cubeforest.tuning.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Makes the {@link Proposal} for one snapshot of a store that keeps its events. */
public final class Tuner {
    /** The questions that took longest are tuned for. */
    private static final int DEMANDS_MAX = 64;

    /** A search may lean on a guess that was too low, so its nodes are counted and it is run again. */
    private static final int SEARCHES_MAX = 4;

    private final Forest forest;
    private final Cube cube;
    private final EntryCounts counts;
    private final List<Demand> demands;
    private final long eventBytes;
    private final Runnable checkpoint;

    public Tuner(Forest forest, Workload workload, Runnable checkpoint) {
        this.forest = forest;
        this.cube = forest.cube();
        this.counts = new EntryCounts(forest);
        this.checkpoint = checkpoint;
        this.eventBytes = forest.segments().stream()
                .mapToLong(segment -> segment.bytes()
                        - forest.template().nodes().stream()
                                .mapToLong(node -> segment.run(node).bytes())
                                .sum())
                .sum();
        // By what each would cost as a scan, since one that is quick today may be so through a node that must stay.
        CostModel costs = costs();
        this.demands = workload.questions().stream()
                .flatMap(question -> Demand.of(cube, question).stream())
                .sorted(Comparator.comparingDouble(demand -> -costs.queryCost(Design.EMPTY, List.of(demand))))
                .limit(DEMANDS_MAX)
                .toList();
    }

    private CostModel costs() {
        int leading = cube.dimensions().stream()
                .filter(Dimension::isTime)
                .mapToInt(Dimension::index)
                .findFirst()
                .orElse(0);
        return new CostModel(counts::entries, sizes(), counts.rows(), leading);
    }

    private SizeModel sizes() {
        return new SizeModel(cube, counts.widths(), counts.rows(), counts.rows(), counts::entries);
    }

    public Proposal propose(TuningBudget budget) {
        Design base = Design.EMPTY;
        for (Level level : cube.levels()) {
            base = base.with(Hierarchies.pathTo(level));
        }
        Design current = Design.of(forest.template());
        Design best = base;
        for (int search = 0; search < SEARCHES_MAX; search++) {
            DesignSearch designs = new DesignSearch(
                    costs(), demands, base, (budget.size() - 1) * (double) eventBytes, budget.updateCost(), checkpoint);
            best = designs.keeping(current, designs.best());
            if (!counts.count(best.nodes().keySet(), checkpoint)) {
                break;
            }
        }
        return describe(current, best);
    }

    private Proposal describe(Design current, Design proposed) {
        CostModel costs = costs();
        // Through the text, so that it is just the cube that a reader will find.
        Cube tuned = CubeFile.parse(
                CubeFile.format(cube.withForest(
                        cube.forest().withPaths(proposed.leafPaths()).chosenFor(cube.forest()))),
                "the tuned cube");
        List<Proposal.NodeForecast> nodes = new ArrayList<>();
        for (Node node : Template.of(tuned).nodes().stream().skip(1).toList()) {
            long mask = node.determinedMask();
            boolean kept =
                    current.nodes().containsKey(mask) && current.path(mask).equals(proposed.path(mask));
            nodes.add(new Proposal.NodeForecast(
                    proposed.name(mask),
                    kept ? Proposal.Change.KEPT : Proposal.Change.ADDED,
                    Math.round(counts.entries(mask)),
                    Math.round(sizes().bytes(node)),
                    reads(costs, proposed, mask)));
        }
        long proposedBytes = eventBytes
                + nodes.stream().mapToLong(Proposal.NodeForecast::bytes).sum();
        for (Node node : forest.template().nodes().stream().skip(1).toList()) {
            long mask = node.determinedMask();
            if (!proposed.nodes().containsKey(mask) || !current.path(mask).equals(proposed.path(mask))) {
                long bytes = forest.segments().stream()
                        .mapToLong(segment -> segment.run(node).bytes())
                        .sum();
                nodes.add(new Proposal.NodeForecast(
                        current.name(mask),
                        Proposal.Change.DROPPED,
                        forest.entries(node),
                        bytes,
                        reads(costs, current, mask)));
            }
        }
        return new Proposal(
                tuned,
                forecast(
                        costs,
                        current,
                        forest.segments().stream().mapToLong(Segment::bytes).sum()),
                forecast(costs, proposed, proposedBytes),
                nodes,
                demands.stream()
                        .map(demand -> forecast(costs, current, proposed, demand))
                        .toList(),
                eventBytes);
    }

    private double reads(CostModel costs, Design design, long node) {
        double reads = 0;
        for (Demand demand : demands) {
            for (long at = costs.read(design, demand).node();
                    at != 0;
                    at = design.edge(at).parent()) {
                reads += at == node ? demand.question().count() : 0;
            }
        }
        return reads;
    }

    private Proposal.Forecast forecast(CostModel costs, Design design, long bytes) {
        return new Proposal.Forecast(
                bytes, costs.updateCost(design), CostModel.ENTRY_MICROS * costs.queryCost(design, demands));
    }

    private static Proposal.QuestionForecast forecast(CostModel costs, Design current, Design proposed, Demand demand) {
        CostModel.Read read = costs.read(proposed, demand);
        return new Proposal.QuestionForecast(
                demand.question(),
                CostModel.ENTRY_MICROS * costs.read(current, demand).cost(),
                CostModel.ENTRY_MICROS * read.cost(),
                read.isScan() ? PathChoice.SCAN : read.node() == 0 ? "(total)" : proposed.name(read.node()));
    }
}
