package io.cubeforest.ingest.consumer;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The consumer loop's clock, waits and threads. The defaults are the system's; a simulation replaces them all. */
interface Scheduler {
    Scheduler SYSTEM = new Scheduler() {};

    default long nanos() {
        return System.nanoTime();
    }

    /** Waits until a future is done or the time is up, and returns whether it is done. */
    default boolean await(CompletableFuture<?> future, Duration timeout) throws InterruptedException {
        try {
            future.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (ExecutionException | TimeoutException e) {
            return future.isDone();
        }
    }

    /** Waits until a future is done, however it ends, and ignores interrupts. */
    default void join(CompletableFuture<?> future) {
        future.handle((result, failure) -> true).join();
    }

    default ExecutorService newThread(String name) {
        return Executors.newSingleThreadExecutor(task -> new Thread(task, name));
    }
}
