package io.cubeforest.internal.parallel;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Shares independent parts of some work between the calling thread and helpers, which need not ever start. */
public final class ParallelRunner {
    /** Each worker keeps scratch arrays as long as a batch, so there are few. */
    public static final int WORKERS = Math.min(4, Runtime.getRuntime().availableProcessors());

    public static final int CORES = Runtime.getRuntime().availableProcessors();

    public static final ParallelRunner ALONE = new ParallelRunner(Runnable::run, 1);

    /** Less is done before a second thread would be much help. */
    private static final int EVENTS_MIN = 20_000;

    private final Executor helpers;
    private final int workers;

    private ParallelRunner(Executor helpers, int workers) {
        this.helpers = helpers;
        this.workers = workers;
    }

    /** Returns the runner for work on this many events. */
    public static ParallelRunner of(Executor helpers, long events) {
        return of(helpers, events, WORKERS);
    }

    /** Likewise, for work whose workers keep little, so that there may be more of them. */
    public static ParallelRunner of(Executor helpers, long events, int workers) {
        return events < EVENTS_MIN ? ALONE : new ParallelRunner(helpers, workers);
    }

    public int workers() {
        return workers;
    }

    /**
     * Offers the core to a thread that waits for one, such as a query's in the next process. The system would make
     * that wait for its next tick, which is milliseconds away.
     */
    @SuppressWarnings("ThreadPriorityCheck") // Only latency depends on it.
    public static void giveWay() {
        Thread.yield();
    }

    /** Does one part. No two calls at a time have the same worker number, and the calling thread's is 0. */
    public interface Job<T> {
        void run(int worker, T part) throws IOException;
    }

    /** Runs a job on each part. Even when it fails, it returns only after every worker has stopped. */
    public <T> void share(List<T> parts, Job<T> job) throws IOException {
        AtomicInteger next = new AtomicInteger();
        AtomicReference<Throwable> failure = new AtomicReference<>();
        List<Shift> shifts = new ArrayList<>();
        for (int i = 0; i < Math.min(workers, parts.size()); i++) {
            int worker = i;
            shifts.add(new Shift(failure, () -> {
                for (int part = next.getAndIncrement();
                        part < parts.size() && failure.get() == null;
                        part = next.getAndIncrement()) {
                    job.run(worker, parts.get(part));
                }
            }));
        }
        try {
            shifts.stream().skip(1).forEach(helpers::execute);
        } finally {
            shifts.forEach(Shift::run);
            shifts.forEach(shift -> shift.ended.join());
        }
        if (failure.get() instanceof IOException e) {
            throw e;
        } else if (failure.get() instanceof RuntimeException e) {
            throw e;
        } else if (failure.get() instanceof Error e) {
            throw e;
        }
    }

    private interface Work {
        void run() throws IOException;
    }

    /** One worker's turn, taken by whichever thread comes first. */
    private static final class Shift implements Runnable {
        final CompletableFuture<Boolean> ended = new CompletableFuture<>();
        private final AtomicBoolean taken = new AtomicBoolean();
        private final AtomicReference<Throwable> failure;
        private final Work work;

        Shift(AtomicReference<Throwable> failure, Work work) {
            this.failure = failure;
            this.work = work;
        }

        @Override
        public void run() {
            if (taken.compareAndSet(false, true)) {
                try {
                    try {
                        work.run();
                    } catch (IOException | RuntimeException e) {
                        failure.compareAndSet(null, e);
                    }
                } catch (Error e) {
                    // A mapping's fault may be raised only while the exception that it caused is being handled.
                    failure.compareAndSet(null, e);
                } finally {
                    ended.complete(true);
                }
            }
        }
    }
}
