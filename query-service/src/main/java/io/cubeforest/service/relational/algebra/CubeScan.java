package io.cubeforest.service.relational.algebra;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;

/** The events of the cube, with the columns of {@link CubeTable#fields}. */
public final class CubeScan extends AbstractRelNode {
    private final Cube cube;

    CubeScan(RelOptCluster cluster, Cube cube) {
        super(cluster, cluster.traitSet());
        this.cube = cube;
        this.rowType = TypeFactory.INSTANCE.row(
                CubeTable.fields(cube).stream().map(Field::type).toList());
    }

    public Cube cube() {
        return cube;
    }
}
