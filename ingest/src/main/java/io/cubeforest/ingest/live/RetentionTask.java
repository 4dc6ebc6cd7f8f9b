package io.cubeforest.ingest.live;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.store.Derive;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Expires days while no commit does, as on an idle topic. It looks soon after the start, and then every minute. */
final class RetentionTask implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RetentionTask.class);
    private static final Duration FIRST_DELAY = Duration.ofSeconds(2);
    private static final Duration INTERVAL = Duration.ofMinutes(1);
    /** What failed may be a rebuild that filled the disk. */
    private static final Duration RETRY_DELAY = Duration.ofHours(1);

    private final Path directory;
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "retention"));
    private volatile boolean cancelled;
    private volatile long failedAtNanos = System.nanoTime() - RETRY_DELAY.toNanos();

    RetentionTask(Path directory) {
        this.directory = directory;
    }

    void start() {
        var unused = thread.scheduleWithFixedDelay(
                () -> {
                    if (System.nanoTime() - failedAtNanos >= RETRY_DELAY.toNanos()) {
                        apply();
                    }
                },
                FIRST_DELAY.toMillis(),
                INTERVAL.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** A failure only leaves old days in the store, so it stops nothing. */
    void apply() {
        try {
            Derive.retention(directory, Clock.systemUTC(), (read, all) -> {
                        if (cancelled) {
                            throw new CubeforestException(Kind.CANCELLED, "ingest is stopping");
                        }
                    })
                    .ifPresent(day -> LOG.info("dropped the days before {}, which are past the cube's retention", day));
        } catch (RuntimeException e) {
            failedAtNanos = System.nanoTime();
            if (!cancelled) {
                LOG.warn("days past the cube's retention stay for now: {}", e.getMessage());
            }
        }
    }

    void cancel() {
        cancelled = true;
    }

    /** Waits for a run to notice. Its thread is never interrupted, as that would close the store's files. */
    @Override
    public void close() {
        cancel();
        if (thread.getPoolSize() > 0) {
            CompletableFuture.runAsync(() -> {}, thread).join();
        }
        thread.shutdown();
    }
}
