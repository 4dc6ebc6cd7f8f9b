package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Retries what is unavailable, with growing pauses, until the stage ends. */
final class RetryPolicy {
    private static final Logger LOG = LoggerFactory.getLogger(RetryPolicy.class);
    private static final long WAIT_MILLIS_MAX = 10_000;

    private final CountDownLatch ended = new CountDownLatch(1);

    void end() {
        ended.countDown();
    }

    boolean hasEnded() {
        return ended.getCount() == 0;
    }

    /** Runs an action until it does not find something unavailable. */
    void retry(Runnable action) {
        get(() -> {
            action.run();
            return true;
        });
    }

    /** Like {@link #retry}, for an action with a result. */
    <T> T get(Supplier<T> action) {
        for (long millis = 250; ; millis = Math.min(2 * millis, WAIT_MILLIS_MAX)) {
            try {
                return action.get();
            } catch (CubeforestException e) {
                if (e.kind() != Kind.UNAVAILABLE) {
                    throw e;
                }
                LOG.warn("waiting, because {}", e.getMessage());
                pause(millis);
            }
        }
    }

    /** Ends by an exception, so that the record in hand is not committed and is read again at the next start. */
    void pause(long millis) {
        try {
            if (!ended.await(millis, TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new CubeforestException(Kind.CANCELLED, "stopped while waiting");
    }
}
