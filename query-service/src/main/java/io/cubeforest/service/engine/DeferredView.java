package io.cubeforest.service.engine;

import io.cubeforest.rollup.RollupSource;

/**
 * A view that its first read opens, which saves a remote one a round trip. That read, or else {@link #version}, throws
 * {@link Stale} if the view cannot be had after all.
 */
public interface DeferredView extends AutoCloseable {
    /** Nothing has been read, and the statement must start again on another view. */
    final class Stale extends RuntimeException {
        public Stale() {
            super(null, null, false, false);
        }
    }

    RollupSource source();

    SnapshotVersion version();

    @Override
    void close();
}
