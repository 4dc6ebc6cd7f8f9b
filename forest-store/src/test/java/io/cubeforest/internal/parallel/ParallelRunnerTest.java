package io.cubeforest.internal.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ParallelRunnerTest {
    private static final long MANY_EVENTS = 1_000_000;

    @Test
    void helpersThatStartTooLateAreNotAwaitedAndDoNothing() throws IOException {
        List<Runnable> late = new ArrayList<>();
        List<String> done = new ArrayList<>();
        ParallelRunner.of(late::add, MANY_EVENTS).share(List.of("a", "b", "c"), (worker, part) -> done.add(part));
        late.forEach(Runnable::run);
        assertThat(done).containsExactly("a", "b", "c");
    }

    @Test
    void aFailureIsThrownOnlyAfterTheHelpersHaveStopped() {
        assumeTrue(ParallelRunner.WORKERS > 1);
        Thread caller = Thread.currentThread();
        AtomicBoolean helperStarted = new AtomicBoolean();
        AtomicBoolean callerFailed = new AtomicBoolean();
        AtomicBoolean helperEnded = new AtomicBoolean();
        List<Integer> parts = List.of(1, 2, 3, 4, 5);
        assertThatThrownBy(() -> ParallelRunner.of(shift -> new Thread(shift).start(), MANY_EVENTS)
                        .share(parts, (worker, part) -> {
                            if (worker == 0) {
                                await().untilTrue(helperStarted);
                                callerFailed.set(true);
                                throw new IOException("the disk is full");
                            }
                            helperStarted.set(true);
                            await().until(() -> helperEnded.get()
                                    || (callerFailed.get() && caller.getState() == Thread.State.WAITING));
                            helperEnded.set(true);
                        }))
                .hasMessage("the disk is full");
        assertThat(helperEnded).isTrue();
    }
}
