package io.cubeforest.service.relational.algebra;

import io.cubeforest.service.types.SqlType;
import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;

/** Repeats each row for the values of some {@link Operation.SetCall}s, side by side, and numbers those rows from 1. */
public final class Unnest extends Extension {
    public Unnest(RelNode input, List<RexNode> calls) {
        super(input, calls, SqlType.INT8);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new Unnest(inputs.get(0), calls());
    }
}
