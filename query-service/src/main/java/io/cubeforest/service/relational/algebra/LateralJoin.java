package io.cubeforest.service.relational.algebra;

import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;

/** A join whose right side is run for each row of the left. */
public final class LateralJoin extends BiRel {
    /**
     * How the sides are joined.
     *
     * @param arguments values of the left row, each for the {@link Operation.Outer} slot at its position
     * @param keepsLeft whether a left row without a match is kept
     */
    public record Link(List<RexNode> arguments, List<Integer> slots, RexNode condition, boolean keepsLeft) {}

    private final Link link;

    public LateralJoin(RelNode left, RelNode right, Link link) {
        super(left.getCluster(), left.getCluster().traitSet(), left, right);
        this.link = link;
    }

    public Link link() {
        return link;
    }

    @Override
    protected RelDataType deriveRowType() {
        List<RexNode> columns = Terms.columns(left);
        columns.addAll(Terms.columns(right));
        return TypeFactory.INSTANCE.row(Terms.types(columns));
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("link", link);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new LateralJoin(inputs.get(0), inputs.get(1), link);
    }
}
