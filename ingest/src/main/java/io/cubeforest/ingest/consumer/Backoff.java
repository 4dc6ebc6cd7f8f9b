package io.cubeforest.ingest.consumer;

import io.cubeforest.internal.text.Escapes;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Paces the retries of something that is down, and logs it once a minute and when it is back. */
final class Backoff {
    private static final Logger LOG = LoggerFactory.getLogger(Backoff.class);
    private static final long PAUSE_MIN_MS = 100;
    private static final long PAUSE_MAX_MS = 5_000;
    private static final long LOG_INTERVAL_NANOS = Duration.ofMinutes(1).toNanos();

    private final String recovered;
    private volatile Optional<String> cause = Optional.empty();
    private long pauseMs;
    private long loggedAtNanos;

    Backoff(String recovered) {
        this.recovered = recovered;
    }

    /** Notes a failure, and returns how long to wait before the next try. */
    synchronized Duration failed(@Nullable String why) {
        cause = Optional.of(String.valueOf(why));
        if (pauseMs == 0 || System.nanoTime() - loggedAtNanos > LOG_INTERVAL_NANOS) {
            LOG.warn("waiting, with nothing lost: {}", Escapes.printable(String.valueOf(why)));
            loggedAtNanos = System.nanoTime();
        }
        pauseMs = Math.min(PAUSE_MAX_MS, Math.max(PAUSE_MIN_MS, pauseMs * 2));
        return Duration.ofMillis(pauseMs);
    }

    Optional<String> cause() {
        return cause;
    }

    synchronized void ended() {
        cause = Optional.empty();
        if (pauseMs > 0) {
            LOG.info("{}", recovered);
            pauseMs = 0;
        }
    }
}
