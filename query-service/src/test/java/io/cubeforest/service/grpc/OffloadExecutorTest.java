package io.cubeforest.service.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OffloadExecutorTest {
    private static final int QUERIES = 2_000;

    private final AtomicLong nanos = new AtomicLong();
    private final Thread network = Thread.currentThread();
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Queue<Thread> answeredBy = new ConcurrentLinkedQueue<>();

    @Test
    void shortBurstsAtALowRateAreAnsweredInPlace() {
        try (OffloadExecutor offload = new OffloadExecutor(2, nanos::get, () -> tasks::add)) {
            for (int query = 0; query < QUERIES; query++) {
                nanos.addAndGet(query % 10 == 0 ? 5_000_000 : 1_000);
                offload.run(() -> answeredBy.add(Thread.currentThread()));
            }
        }
        assertThat(answeredBy).hasSize(QUERIES).containsOnly(network);
    }

    @Test
    void queriesLeaveTheNetworkThreadOnlyWhileCallsPileUp() {
        try (OffloadExecutor offload = new OffloadExecutor(2, () -> nanos.addAndGet(1_000_000), () -> tasks::add)) {
            offload.noteOpen(OffloadExecutor.OPEN_CALLS_MAX + 1);
            offload.run(() -> answeredBy.add(Thread.currentThread()));
            await().until(() -> !answeredBy.isEmpty());
            assertThat(answeredBy.remove()).isNotSameAs(network);

            offload.noteOpen(-1);
            offload.run(() -> answeredBy.add(Thread.currentThread()));
            assertThat(answeredBy).containsExactly(network);
        }
    }

    @Test
    void aBusyThreadWritesAfterEveryFewAnswersAndQueuesOnlySoMany() {
        try (OffloadExecutor offload = busy(1)) {
            for (int query = 0; query < OffloadExecutor.QUEUED_MAX + 3; query++) {
                offload.run(() -> answeredBy.add(Thread.currentThread()));
            }
            assertThat(answeredBy).hasSize(3);
            tasks.remove().run();
            assertThat(answeredBy).hasSize(3 + OffloadExecutor.ANSWERS_PER_WRITE);
            runTasks();
            assertThat(answeredBy).hasSize(OffloadExecutor.QUEUED_MAX + 3).containsOnly(network);
        }
    }

    @Test
    void aHelperThatIsStuckHoldsOneQueryAndAnswersItEvenAfterClosing() {
        CompletableFuture<Boolean> stuck = new CompletableFuture<>();
        CompletableFuture<Boolean> unstuck = new CompletableFuture<>();
        Runnable query = () -> {
            if (Thread.currentThread() != network) {
                stuck.complete(true);
                unstuck.join();
            }
            answeredBy.add(Thread.currentThread());
        };
        OffloadExecutor offload = busy(2);
        for (int i = 1; i < 100; i++) {
            offload.run(query);
        }
        await().until(stuck::isDone);
        offload.close();
        offload.run(query);
        runTasks();
        assertThat(answeredBy).hasSize(99).containsOnly(network);
        unstuck.complete(true);
        await().until(() -> answeredBy.size() == 100);
    }

    /** Returns an executor that has seen a high rate, and has nothing left to do. */
    private OffloadExecutor busy(int cores) {
        OffloadExecutor offload = new OffloadExecutor(cores, nanos::get, () -> tasks::add);
        while (tasks.isEmpty()) {
            offload.run(() -> {});
        }
        runTasks();
        return offload;
    }

    private void runTasks() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }
}
