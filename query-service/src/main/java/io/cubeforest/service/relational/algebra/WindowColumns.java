package io.cubeforest.service.relational.algebra;

import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;

/** Adds the value of each {@link Operation.Windowing} to each row. */
public final class WindowColumns extends Extension {
    public WindowColumns(RelNode input, List<RexNode> calls) {
        super(input, calls);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new WindowColumns(inputs.get(0), calls());
    }
}
