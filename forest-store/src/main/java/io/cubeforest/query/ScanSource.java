package io.cubeforest.query;

import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.RollupSource;
import java.util.List;
import java.util.function.Consumer;

/** A source that can also read its single events, if its cube keeps them. */
public interface ScanSource extends RollupSource {
    /** Hands over the answer's groups, as {@link #rollUp} does. */
    ReadCounts scan(Scan scan, Budget budget, Consumer<Groups> sink);

    /** Returns how {@link #scan} would find its events, and how many it would read. */
    List<PathChoice> explainScan(Scan scan, Budget budget);
}
