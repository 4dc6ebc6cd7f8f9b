package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;

/** What to read for an answer. One that is made without a cube, such as a structured query, is its own statement. */
@FunctionalInterface
public interface Plan extends Statement {
    void read(RollupSource source, Budget budget, RowSink sink);

    @Override
    default Plan plan(Cube cube) {
        return this;
    }
}
