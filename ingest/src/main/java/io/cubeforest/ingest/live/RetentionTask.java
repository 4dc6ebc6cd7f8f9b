package io.cubeforest.ingest.live;

import io.cubeforest.store.Derive;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Expires days while no commit does, as on an idle topic. It looks soon after the start, and then every minute. */
final class RetentionTask {
    private static final Logger LOG = LoggerFactory.getLogger(RetentionTask.class);
    private static final Duration FIRST_DELAY = Duration.ofSeconds(2);
    private static final Duration INTERVAL = Duration.ofMinutes(1);
    /** What failed may be a rebuild that filled the disk. */
    private static final Duration RETRY_DELAY = Duration.ofHours(1);

    private final Path directory;
    private final Maintenance maintenance;
    private volatile long failedAtNanos = System.nanoTime() - RETRY_DELAY.toNanos();

    RetentionTask(Path directory, Maintenance maintenance) {
        this.directory = directory;
        this.maintenance = maintenance;
    }

    void start() {
        maintenance.repeat(FIRST_DELAY, INTERVAL, () -> {
            if (System.nanoTime() - failedAtNanos >= RETRY_DELAY.toNanos()) {
                apply();
            }
        });
    }

    /** A failure only leaves old days in the store, so it stops nothing. */
    void apply() {
        try {
            Derive.retention(directory, Clock.systemUTC(), (read, all) -> maintenance.checkpoint())
                    .ifPresent(day -> LOG.info("dropped the days before {}, which are past the cube's retention", day));
        } catch (RuntimeException e) {
            failedAtNanos = System.nanoTime();
            if (!maintenance.isCancelled()) {
                LOG.warn("days past the cube's retention stay for now: {}", e.getMessage());
            }
        }
    }
}
