package io.cubeforest.service.engine;

import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;

/** Something to answer. Names are looked up on each run, since the cube may change between snapshots. */
@FunctionalInterface
public interface Statement {
    void run(RollupSource source, Budget budget, RowSink sink);
}
