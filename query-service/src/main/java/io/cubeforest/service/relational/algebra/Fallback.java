package io.cubeforest.service.relational.algebra;

import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;

/** The rows of its left input, unless a {@link CubeRead} there finds that what it assumed is false: then the right's. */
public final class Fallback extends BiRel {
    public Fallback(RelNode preferred, RelNode otherwise) {
        super(preferred.getCluster(), preferred.getCluster().traitSet(), preferred, otherwise);
    }

    @Override
    protected RelDataType deriveRowType() {
        return left.getRowType();
    }
}
