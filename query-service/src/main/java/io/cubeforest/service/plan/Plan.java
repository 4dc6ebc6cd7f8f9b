package io.cubeforest.service.plan;

import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;

/** What to read for an answer, and how to turn it into rows. */
@FunctionalInterface
public interface Plan {
    void read(RollupSource source, Budget budget, RowSink sink);
}
