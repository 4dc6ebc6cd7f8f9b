package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import java.time.Duration;

/**
 * What the engine lets requests take.
 *
 * @param timeout the longest that a statement may take, waiting included
 * @param memoryBytes the heap for one statement: half for roll-ups, and half for rows that wait to be sorted
 * @param heavyQueries statements that may go on past their first few checkpoints at once; the others wait their turn
 * @param waitingRequests statements that may wait at once: for a turn, for offsets or for a slow client
 * @param watchers open watches
 */
public record Limits(Duration timeout, long memoryBytes, int heavyQueries, int waitingRequests, int watchers) {
    /** The most bytes in a request. */
    public static final int REQUEST_BYTES_MAX = 1 << 20;

    /** The longest timeout that can be set. */
    public static final Duration TIMEOUT_MAX = Duration.ofDays(365);

    private static final int QUICK_THREADS = 32;

    public Limits {
        if (timeout.isNegative() || timeout.isZero() || timeout.compareTo(TIMEOUT_MAX) > 0) {
            throw CubeforestException.invalid("the timeout must be from 1ms to 365d");
        }
        if (memoryBytes < 2 || heavyQueries < 1 || waitingRequests < 0 || watchers < 0) {
            throw CubeforestException.invalid("a query's memory and the number of heavy queries must be at least 1");
        }
    }

    /** Returns limits that suit this machine and heap. */
    public static Limits standard() {
        int heavyQueries = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);
        return new Limits(Duration.ofSeconds(60), memoryBytesFor(heavyQueries), heavyQueries, 128, 256);
    }

    /** Returns the memory for each of so many heavy queries, which together may take half of the heap. */
    public static long memoryBytesFor(int heavyQueries) {
        return Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 2 / Math.max(1, heavyQueries));
    }

    /** Returns the threads that a protocol needs, so that some are free however many statements are slow. */
    public int threads() {
        return heavyQueries + waitingRequests + QUICK_THREADS;
    }
}
