package io.cubeforest.ingest.live;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The thread for a store's recurring tasks. They take turns, since each may need the store's one rebuild. */
public final class Maintenance implements AutoCloseable {
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "maintenance"));
    private volatile boolean cancelled;

    void repeat(Duration firstDelay, Duration interval, Runnable task) {
        var unused =
                thread.scheduleWithFixedDelay(task, firstDelay.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Ends a task that is no longer wanted. */
    void checkpoint() {
        if (cancelled) {
            throw new CubeforestException(Kind.CANCELLED, "the process is stopping");
        }
    }

    boolean isCancelled() {
        return cancelled;
    }

    void cancel() {
        cancelled = true;
    }

    /** Waits for a task to notice. Its thread is never interrupted, as that would close the store's files. */
    @Override
    public void close() {
        cancel();
        if (thread.getPoolSize() > 0) {
            CompletableFuture.runAsync(() -> {}, thread).join();
        }
        thread.shutdown();
    }
}
