package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.none;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Rewrites the relations that read the cube's events, so that they ask the store for as little as they can. */
public final class RollupRule {
    /** The aggregates whose result depends on the order of their rows. */
    private static final Set<String> ORDERED = Set.of("string_agg", "array_agg");

    private final Planning planning;

    public RollupRule(Planning planning) {
        this.planning = planning;
    }

    /** Returns a relation with the same rows, in which only the needed columns have values, or null if it reads no events. */
    public @Nullable RelNode apply(RelNode relation, ImmutableBitSet needed) {
        if (relation instanceof Aggregate aggregate && Pushdown.reachesEvents(aggregate.getInput())) {
            List<RexNode> columns = Algebra.expressions(aggregate);
            return columns.stream().anyMatch(RollupRule::isOrdered) && sortsEvents(aggregate.getInput())
                    ? null
                    : Assumptions.plan(
                            assumptions -> new AggregateRewrite(aggregate, planning, assumptions).rewrite(needed));
        }
        RelNode input = relation instanceof Filter filter ? filter.getInput() : relation;
        if (input instanceof CubeScan scan) {
            List<RexNode> conditions =
                    relation instanceof Filter filter ? Terms.conjuncts(filter.getCondition()) : List.of();
            List<RexNode> wanted = Terms.columns(scan);
            wanted.replaceAll(column -> needed.contains(Terms.columnsRead(column)) ? column : none(Terms.type(column)));
            return Assumptions.plan(
                    assumptions -> new ScanReduction(scan, planning, assumptions).read(conditions, wanted, true));
        }
        return null;
    }

    private static boolean isOrdered(RexNode column) {
        return Terms.operation(column) instanceof Operation.Aggregation call
                && call.order().isEmpty()
                && ORDERED.contains(call.function().signature().name());
    }

    private static boolean sortsEvents(RelNode relation) {
        return Pushdown.reachesEvents(relation)
                && (Pushdown.isPlainSort(relation)
                        || relation.getInputs().stream().anyMatch(RollupRule::sortsEvents));
    }
}
