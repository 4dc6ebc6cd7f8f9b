package io.cubeforest.ingest.consumer;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Runs threads one at a time, in an order that the seed decides, on a clock that jumps to the next wake-up. The thread
 * that makes this is the first of them. So nothing else in the simulation needs a lock.
 */
final class SimulatedThreads {
    private static final Duration HANG = Duration.ofMinutes(2);
    private static final Executor POOL = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "simulated");
        thread.setDaemon(true);
        return thread;
    });

    private static final class Waiter {
        final Semaphore turn = new Semaphore(0);
        long deadline;
        BooleanSupplier condition = () -> true;
    }

    private final Random random;
    private final List<Waiter> threads = new ArrayList<>(List.of(new Waiter()));
    private Waiter running = threads.get(0);
    private long nanos;

    SimulatedThreads(Random random) {
        this.random = random;
    }

    long nanos() {
        return nanos;
    }

    void start(Runnable task) {
        Waiter thread = new Waiter();
        threads.add(thread);
        POOL.execute(() -> {
            thread.turn.acquireUninterruptibly();
            try {
                task.run();
            } finally {
                threads.remove(thread);
                runNext();
            }
        });
    }

    /** Lets others run until a condition holds or the time is up, and returns whether it holds. */
    boolean await(Duration timeout, BooleanSupplier condition) {
        Waiter self = running;
        self.deadline = nanos + timeout.toNanos();
        self.condition = condition;
        runNext();
        try {
            if (!self.turn.tryAcquire(HANG.toSeconds(), TimeUnit.SECONDS)) {
                throw new AssertionError("a thread spins, or blocks on something other than its Scheduler");
            }
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return condition.getAsBoolean();
    }

    private void runNext() {
        List<Waiter> ready = ready();
        if (ready.isEmpty()) {
            nanos = threads.stream().mapToLong(thread -> thread.deadline).min().orElseThrow();
            ready = ready();
        }
        running = ready.get(random.nextInt(ready.size()));
        running.turn.release();
    }

    private List<Waiter> ready() {
        return threads.stream()
                .filter(thread -> thread.deadline <= nanos || thread.condition.getAsBoolean())
                .toList();
    }
}
