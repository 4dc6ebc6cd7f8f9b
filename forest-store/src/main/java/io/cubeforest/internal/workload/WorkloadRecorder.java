package io.cubeforest.internal.workload;

import io.cubeforest.internal.disk.Disk;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.Workload;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Gathers a reader's questions, and adds them to the store's file every two seconds. Where that cannot be written, they
 * stay in memory. Any thread may use it.
 */
public final class WorkloadRecorder implements AutoCloseable {
    private static final long FLUSH_SECONDS = 2;

    /** Describing a read takes a microsecond or two, so after this many between two flushes, quick ones are sampled. */
    private static final int ALL_RECORDED_MAX = 64;

    private static final int SAMPLED_ONE_IN = 256;
    private static final long QUICK_NANOS = 500_000;
    private static final int PENDING_MAX = 1024;

    private static final ScheduledThreadPoolExecutor FLUSHER = new ScheduledThreadPoolExecutor(1, task -> {
        Thread thread = new Thread(task, "cubeforest-workload");
        thread.setDaemon(true);
        return thread;
    });

    private final Disk disk;
    private final ScheduledFuture<?> flushing;
    private final Object fileLock = new Object();
    private final List<Question> pending = new ArrayList<>();
    private Workload unsaved = Workload.NONE;
    private volatile boolean busy;
    private int recorded;

    public WorkloadRecorder(Disk disk) {
        this.disk = disk;
        FLUSHER.setRemoveOnCancelPolicy(true);
        this.flushing = FLUSHER.scheduleWithFixedDelay(this::flush, FLUSH_SECONDS, FLUSH_SECONDS, TimeUnit.SECONDS);
    }

    /** Returns how many reads one that took this long should count for. At 0 it is not recorded. */
    public int weight(long nanos) {
        return !busy || nanos > QUICK_NANOS
                ? 1
                : ThreadLocalRandom.current().nextInt(SAMPLED_ONE_IN) == 0 ? SAMPLED_ONE_IN : 0;
    }

    public synchronized void add(Question question) {
        pending.add(question);
        busy = ++recorded >= ALL_RECORDED_MAX;
        if (pending.size() == PENDING_MAX) {
            unsaved();
        }
    }

    private synchronized Workload unsaved() {
        unsaved = unsaved.plus(new Workload(pending));
        pending.clear();
        return unsaved;
    }

    /** Returns what the file has, with what has yet to be added to it. */
    public Workload workload() {
        synchronized (fileLock) {
            return WorkloadFile.read(disk, Instant.now()).plus(unsaved());
        }
    }

    private void flush() {
        synchronized (fileLock) {
            Workload taken;
            synchronized (this) {
                taken = unsaved();
                unsaved = Workload.NONE;
                recorded = 0;
                busy = false;
            }
            if (!taken.questions().isEmpty() && !save(taken)) {
                synchronized (this) {
                    unsaved = unsaved.plus(taken.after(Duration.ofSeconds(FLUSH_SECONDS)));
                }
            }
        }
    }

    private boolean save(Workload more) {
        try {
            return WorkloadFile.add(disk, more, Instant.now());
        } catch (IOException | RuntimeException e) {
            return false;
        }
    }

    @Override
    public void close() {
        flushing.cancel(false);
        flush();
    }
}
