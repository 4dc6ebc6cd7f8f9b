package io.cubeforest.internal.batch;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Shares the independent parts of a batch between the writer's thread and idle threads of the common pool. */
final class Crew {
    /** Each worker keeps scratch arrays as long as a batch, so there are few. */
    static final int WORKERS = Math.min(4, Runtime.getRuntime().availableProcessors());

    /** A smaller batch is done before a second thread would be much help. */
    private static final int ROWS_MIN = 20_000;

    private Crew() {}

    /** Does one part. No two calls at a time have the same worker number. */
    interface Job<T> {
        void run(int worker, T part) throws IOException;
    }

    /** Runs a job on each part. Even when it fails, it returns only after every worker has stopped. */
    static <T> void share(int rows, List<T> parts, Job<T> job) throws IOException {
        AtomicInteger next = new AtomicInteger();
        AtomicReference<Throwable> failure = new AtomicReference<>();
        IntStream.range(0, rows < ROWS_MIN ? 1 : WORKERS).parallel().forEach(worker -> {
            try {
                for (int i = next.getAndIncrement();
                        i < parts.size() && failure.get() == null;
                        i = next.getAndIncrement()) {
                    job.run(worker, parts.get(i));
                }
            } catch (IOException | RuntimeException | Error e) {
                failure.compareAndSet(null, e);
            }
        });
        if (failure.get() instanceof IOException e) {
            throw e;
        } else if (failure.get() instanceof RuntimeException e) {
            throw e;
        } else if (failure.get() instanceof Error e) {
            throw e;
        }
    }
}
