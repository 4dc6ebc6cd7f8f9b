package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.ONE;
import static io.cubeforest.service.relational.rollup.Arithmetic.cast;
import static io.cubeforest.service.relational.rollup.Arithmetic.total;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Operation.Total;
import io.cubeforest.service.relational.algebra.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Moves grouping down to the scans of the cube. What is wanted of a relation is a list of values and {@link Total}s. The
 * new relation has a column for each, and its rows stand for disjoint groups of the old rows that agree on the values.
 */
final class Pushdown {
    private final Planning planning;
    private final Algebra algebra;
    private final Assumptions assumptions;

    Pushdown(Planning planning, Assumptions assumptions) {
        this.planning = planning;
        this.algebra = planning.algebra();
        this.assumptions = assumptions;
    }

    /** Tells whether grouping can reach a scan of the cube from a relation. */
    static boolean reachesEvents(RelNode relation) {
        boolean passes = relation instanceof Project
                || relation instanceof Filter
                || relation instanceof Join
                || relation instanceof Union
                || isPlainSort(relation);
        return relation instanceof CubeScan
                || (passes && relation.getInputs().stream().anyMatch(Pushdown::reachesEvents));
    }

    static boolean isPlainSort(RelNode relation) {
        return relation instanceof Sort sort && sort.fetch == null && sort.offset == null;
    }

    RelNode reduce(RelNode relation, List<RexNode> conditions, List<RexNode> wanted) {
        if (relation instanceof CubeScan scan) {
            return new ScanReduction(scan, planning, assumptions).read(conditions, wanted, false);
        } else if (!reachesEvents(relation)) {
            return algebra.project(algebra.filter(relation, conditions), new SingleRows(algebra).rewrite(wanted));
        } else if (relation instanceof Project project) {
            return reduce(project.getInput(), below(project, conditions), below(project, wanted));
        } else if (relation instanceof Join join) {
            return reduceJoin(join, conditions, wanted);
        }
        List<RexNode> all = new ArrayList<>();
        if (relation instanceof Filter filter) {
            all.addAll(Terms.conjuncts(filter.getCondition()));
        }
        all.addAll(conditions);
        return algebra.unionAll(relation.getInputs().stream()
                .map(input -> reduce(input, all, wanted))
                .toList());
    }

    private List<RexNode> below(Project project, List<RexNode> values) {
        return values.stream()
                .map(value -> algebra.bounded(Terms.substitute(value, project.getProjects())))
                .toList();
    }

    private RelNode reduceJoin(Join join, List<RexNode> conditions, List<RexNode> wanted) {
        boolean left = reachesEvents(join.getLeft());
        RelNode side = join.getInput(left ? 0 : 1);
        RelNode other = join.getInput(left ? 1 : 0);
        JoinReduction reduction = new JoinReduction(join, left, varying(side), planning);
        RexNode on = reduction.key(join.getCondition());
        List<RexNode> tests = reduction.rewrite(conditions);
        List<RexNode> values = reduction.rewrite(wanted);
        RelNode joined = algebra.join(
                other,
                reduce(side, List.of(), reduction.columns),
                on,
                left ? join.getJoinType().swap() : join.getJoinType());
        if (!reachesEvents(other)) {
            return algebra.project(algebra.filter(joined, tests), values);
        }
        // The other side is grouped in its turn, so this side's totals are totalled again.
        List<RexNode> again = new ArrayList<>();
        List<RexNode> results = new ArrayList<>();
        for (int i = 0; i < wanted.size(); i++) {
            RexNode value = Terms.operation(wanted.get(i)) instanceof Total kind
                    ? total(kind == Total.COUNT ? Total.SUM : kind, values.get(i))
                    : values.get(i);
            again.add(value);
            results.add(cast(Terms.column(i, Terms.type(value)), Terms.type(wanted.get(i))));
        }
        return algebra.project(reduce(joined, tests, again), results);
    }

    /** Returns the columns that are computed from a measure or an attribute of single events. */
    private static ImmutableBitSet varying(RelNode relation) {
        if (relation instanceof CubeScan scan) {
            return ScanReduction.varying(scan);
        } else if (!reachesEvents(relation)) {
            return ImmutableBitSet.of();
        } else if (relation instanceof Join join) {
            return varying(join.getLeft())
                    .union(varying(join.getRight())
                            .shift(join.getLeft().getRowType().getFieldCount()));
        }
        ImmutableBitSet below = ImmutableBitSet.union(
                relation.getInputs().stream().map(Pushdown::varying).toList());
        if (relation instanceof Project project) {
            return ImmutableBitSet.of(IntStream.range(0, project.getProjects().size())
                    .filter(i -> Terms.columnsRead(project.getProjects().get(i)).intersects(below))
                    .toArray());
        }
        return below;
    }

    /** Leaves each row a group of its own. */
    private static final class SingleRows extends Reduction {
        SingleRows(Algebra algebra) {
            super(algebra, ImmutableBitSet.of());
        }

        @Override
        RexNode key(RexNode value) {
            return value;
        }

        @Override
        RexNode stored(RexNode total) {
            return ONE;
        }
    }
}
