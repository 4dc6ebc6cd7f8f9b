package io.cubeforest.ingest.live;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.AutoTuner;
import io.cubeforest.store.StoreReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets a store whose cube says {@code forest: {auto: true}} tune itself. A failure leaves the forest as it is. */
public final class TuningTask {
    private static final Logger LOG = LoggerFactory.getLogger(TuningTask.class);
    private static final Duration INTERVAL = Duration.ofSeconds(15);
    private static final Duration RETRY_DELAY_MIN = Duration.ofMinutes(10);

    /** What failed may be a rebuild that filled the disk. */
    private static final Duration RETRY_DELAY_MAX = Duration.ofHours(6);

    private final Path directory;
    private final Maintenance maintenance;
    private final Consumer<Boolean> tuned;
    private final AutoTuner tuner;
    private Duration retryDelay = RETRY_DELAY_MIN;
    private long dueNanos = System.nanoTime();

    /** {@code tuned} hears of each change with true, and of each failure with false. */
    public TuningTask(Path directory, Maintenance maintenance, Consumer<Boolean> tuned) {
        this.directory = directory;
        this.maintenance = maintenance;
        this.tuned = tuned;
        this.tuner = new AutoTuner(directory, Clock.systemUTC());
    }

    /** Starts in the store's writer. */
    void start() {
        maintenance.repeat(INTERVAL, INTERVAL, () -> lookIf(() -> true));
    }

    /** Starts in a reader, which does the tuning while the store has no writer to do it. */
    public void startInReader() {
        maintenance.repeat(
                INTERVAL,
                INTERVAL,
                () -> lookIf(
                        () -> StoreReader.exists(directory) && Files.isWritable(directory) && tuner.isLeftToReaders()));
    }

    private void lookIf(BooleanSupplier condition) {
        try {
            if (System.nanoTime() - dueNanos >= 0 && condition.getAsBoolean()) {
                tuner.look(maintenance::checkpoint).ifPresent(reason -> {
                    retryDelay = RETRY_DELAY_MIN;
                    tuned.accept(true);
                    LOG.info("tuned the forest in {}: {}", directory, reason);
                });
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            if (!maintenance.isCancelled()) {
                tuned.accept(false);
                LOG.warn(
                        "cannot tune the forest in {}, and will look again in {} minutes: {}",
                        directory,
                        retryDelay.toMinutes(),
                        e instanceof CubeforestException ? e.getMessage() : e.toString());
                dueNanos = System.nanoTime() + retryDelay.toNanos();
                retryDelay = Collections.min(List.of(retryDelay.multipliedBy(2), RETRY_DELAY_MAX));
            }
        }
    }
}
