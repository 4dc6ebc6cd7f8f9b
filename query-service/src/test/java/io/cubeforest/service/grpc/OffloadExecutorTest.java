package io.cubeforest.service.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OffloadExecutorTest {
    private static final int QUERIES = 2_000;

    private final AtomicLong nanos = new AtomicLong();
    private final Thread network = Thread.currentThread();
    private final Queue<Thread> answeredBy = new ConcurrentLinkedQueue<>();

    @Test
    void shortBurstsAtALowRateAreAnsweredInPlace() {
        try (OffloadExecutor offload = new OffloadExecutor(2, nanos::get)) {
            for (int query = 0; query < QUERIES; query++) {
                nanos.addAndGet(query % 10 == 0 ? 5_000_000 : 1_000);
                offload.run(() -> answeredBy.add(Thread.currentThread()));
            }
        }
        assertThat(answeredBy).hasSize(QUERIES).containsOnly(network);
    }

    @Test
    void queriesLeaveTheNetworkThreadOnlyWhileCallsPileUp() {
        try (OffloadExecutor offload = new OffloadExecutor(2, () -> nanos.addAndGet(1_000_000))) {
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
    void aHelperThatFallsBehindHoldsFewQueriesAndAnswersThemEvenAfterClosing() {
        CompletableFuture<Boolean> unstuck = new CompletableFuture<>();
        Runnable query = () -> {
            if (Thread.currentThread() != network) {
                unstuck.join();
            }
            answeredBy.add(Thread.currentThread());
        };
        OffloadExecutor offload = new OffloadExecutor(2, () -> nanos.addAndGet(1_000));
        for (int i = 1; i < QUERIES; i++) {
            offload.run(query);
        }
        offload.close();
        offload.run(query);
        assertThat(answeredBy).hasSize(QUERIES - OffloadExecutor.QUEUED_MAX - 1);
        unstuck.complete(true);
        await().until(() -> answeredBy.size() == QUERIES);
    }
}
