package io.cubeforest.service.engine;

import io.cubeforest.rollup.RollupSource;

/** A fixed set of events, held for one statement. */
public record View(RollupSource source, SnapshotVersion version, Runnable release) implements AutoCloseable {
    @Override
    public void close() {
        release.run();
    }
}
