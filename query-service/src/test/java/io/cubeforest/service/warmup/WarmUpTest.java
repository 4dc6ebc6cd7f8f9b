package io.cubeforest.service.warmup;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WarmUpTest {
    @TempDir
    private Path directory;

    @Test
    void asksUntilItIsStoppedAndLeavesNothingBehind(@TempDir Path store) throws Exception {
        AtomicInteger looks = new AtomicInteger();

        assertThat(WarmUp.run(Duration.ofDays(999_999_999), directory, () -> looks.incrementAndGet() > 6))
                .isBetween(6, 6 * 256);
        assertThat(directory).isEmptyDirectory();
        try (TestServer server = new TestServer(store)) {
            assertThat(server.get("/metrics").body())
                    .contains("cubeforest_ready")
                    .doesNotContain("QueryService");
        }
    }

    @Test
    void isLeftOutWithNoTimeOrNoPlaceForItsStore() {
        assertThat(WarmUp.run(Duration.ZERO, directory, () -> false)).isZero();
        assertThat(WarmUp.run(TestServer.PATIENCE, directory.resolve("absent"), () -> false))
                .isZero();
    }

    @Test
    void aSmallStoreThatNothingFeedsIsServedAtOnce() {
        assertThat(WarmUp.isWorthwhileFor(directory)).isTrue();
        try (TestStore store = new TestStore(directory)) {
            store.addCustomers(10, "tea");
        }

        assertThat(WarmUp.isWorthwhileFor(directory)).isFalse();
    }
}
