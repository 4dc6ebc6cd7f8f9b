package io.cubeforest.cluster.router;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The streams to one node that wait for another statement, since starting and ending one costs more than a point query.
 * Each still holds its last snapshot, so none waits long.
 */
final class IdleStreams {
    private static final int STREAMS_MAX = 256;
    private static final long IDLE_NANOS_MAX = Duration.ofMillis(200).toNanos();

    private record Idle(ReadStream stream, long sinceNanos) {}

    private final Deque<Idle> newestFirst = new ArrayDeque<>();

    synchronized @Nullable ReadStream take() {
        for (Idle idle = newestFirst.poll(); idle != null; idle = newestFirst.poll()) {
            if (idle.stream().failure() == null) {
                return idle.stream();
            }
        }
        return null;
    }

    /** Takes a stream whose requests have all been answered. */
    synchronized void add(ReadStream stream) {
        if (newestFirst.size() < STREAMS_MAX) {
            newestFirst.push(new Idle(stream, System.nanoTime()));
        } else {
            stream.complete();
        }
    }

    synchronized void endOld() {
        while (!newestFirst.isEmpty()
                && System.nanoTime() - newestFirst.getLast().sinceNanos() > IDLE_NANOS_MAX) {
            newestFirst.removeLast().stream().complete();
        }
    }
}
