package io.cubeforest.ingest.consumer;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;

/** The threads of one process. Each of its calls to the disk or to Kafka is a step, at which it may be killed. */
final class SimulatedProcess implements Scheduler {
    /** Unwinds a killed process. Whatever it tries on the way out is a step too, and so has no effect. */
    private static final class Killed extends Error {
        Killed() {
            super(null, null, false, false);
        }
    }

    private final SimulatedThreads threads;
    private final Random random;
    private final BiConsumer<SimulatedProcess, String> onStep;
    private int liveThreads;
    private boolean killed;

    SimulatedProcess(SimulatedThreads threads, Random random, BiConsumer<SimulatedProcess, String> onStep) {
        this.threads = threads;
        this.random = random;
        this.onStep = onStep;
    }

    void start(Runnable task) {
        liveThreads++;
        threads.start(() -> {
            try {
                task.run();
            } finally {
                liveThreads--;
            }
        });
    }

    /** Takes a moment, now and then a long one, in which the other threads run. */
    void step(String name) {
        await(Duration.ofMillis(random.nextInt(100) == 0 ? random.nextInt(400) : random.nextInt(3)), () -> false);
        onStep.accept(this, name);
        checkAlive();
    }

    boolean await(Duration timeout, BooleanSupplier condition) {
        checkAlive();
        threads.await(timeout, () -> killed || condition.getAsBoolean());
        checkAlive();
        return condition.getAsBoolean();
    }

    void kill() {
        killed = true;
    }

    boolean isKilled() {
        return killed;
    }

    boolean hasExited() {
        return liveThreads == 0;
    }

    private void checkAlive() {
        if (killed) {
            throw new Killed();
        }
    }

    @Override
    public long nanos() {
        return threads.nanos();
    }

    @Override
    public boolean await(CompletableFuture<?> future, Duration timeout) {
        return await(timeout, future::isDone);
    }

    /** Waits even when killed, as the thread that it waits for has to unwind out of the store's monitors first. */
    @Override
    public void join(CompletableFuture<?> future) {
        while (!future.isDone()) {
            threads.await(Duration.ofHours(1), future::isDone);
        }
    }

    @Override
    public ExecutorService newThread(String name) {
        return new SerialExecutor();
    }

    private final class SerialExecutor extends AbstractExecutorService {
        private final Queue<Runnable> tasks = new ArrayDeque<>();
        private boolean shutDown;

        @Override
        public void execute(Runnable task) {
            tasks.add(task);
            if (tasks.size() == 1) {
                start(() -> {
                    for (; !tasks.isEmpty(); tasks.remove()) {
                        tasks.element().run();
                    }
                });
            }
        }

        @Override
        public void shutdown() {
            shutDown = true;
        }

        @Override
        public List<Runnable> shutdownNow() {
            shutdown();
            return List.of();
        }

        @Override
        public boolean isShutdown() {
            return shutDown;
        }

        @Override
        public boolean isTerminated() {
            return shutDown && tasks.isEmpty();
        }

        @Override
        public boolean awaitTermination(long timeout, TimeUnit unit) {
            return await(Duration.ofNanos(unit.toNanos(timeout)), this::isTerminated);
        }
    }
}
