package io.cubeforest.service.engine;

import io.cubeforest.query.Result;

/** The client of a watch. Calls come one at a time and must not block. */
public interface Watcher {
    /** Tells whether a result could be sent now without being queued. */
    boolean isReady();

    void send(SnapshotVersion version, Result result);

    /** Ends the watch. */
    void fail(Throwable cause);
}
