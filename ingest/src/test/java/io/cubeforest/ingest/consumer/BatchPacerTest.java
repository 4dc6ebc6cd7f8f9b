package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.consumer.IngestSettings.Batching;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BatchPacerTest {
    private static final long MILLI = 1_000_000;

    @Test
    void waitsTwiceAsLongAsCommitsTakeWithinItsBounds() {
        BatchPacer pacer = new BatchPacer(Batching.paced(100));

        assertThat(millisAfter(pacer, 100, 1)).isEqualTo(20);
        assertThat(millisAfter(pacer, 100, 25)).isBetween(46L, 54L);
        assertThat(millisAfter(pacer, 100, 400)).isEqualTo(100);
    }

    @Test
    void oneStalledCommitHardlyCounts() {
        BatchPacer pacer = new BatchPacer(Batching.paced(100));
        millisAfter(pacer, 100, 1);

        assertThat(millisAfter(pacer, 1, 5_000)).isEqualTo(21);
    }

    @Test
    void aWaitThatWasGivenStays() {
        BatchPacer pacer = new BatchPacer(new Batching(100, Duration.ofMillis(70)));

        assertThat(millisAfter(pacer, 100, 1)).isEqualTo(70);
        assertThat(millisAfter(pacer, 100, 400)).isEqualTo(70);
    }

    private static long millisAfter(BatchPacer pacer, int commits, long millisEach) {
        for (int i = 0; i < commits; i++) {
            pacer.committed(millisEach * MILLI);
        }
        return pacer.delayNanos() / MILLI;
    }
}
