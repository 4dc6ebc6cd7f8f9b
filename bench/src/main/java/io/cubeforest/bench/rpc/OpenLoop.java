package io.cubeforest.bench.rpc;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Starts calls at a fixed rate, however long the earlier ones take. A call that starts late keeps its due time. */
final class OpenLoop {
    static final int IN_FLIGHT_MAX = 1_000;

    /** Starts the call with the given number, whose end must be told to {@link #ended}. */
    interface Call {
        void start(int number, long due);
    }

    private final Semaphore room = new Semaphore(IN_FLIGHT_MAX);
    private final long intervalNanos;
    private final Call call;
    private int started;

    OpenLoop(long intervalNanos, Call call) {
        this.intervalNanos = intervalNanos;
        this.call = call;
    }

    /** Starts the calls that are due and have room, and returns when to look again. Times count from the first call. */
    long startDue(long now) {
        while (started * intervalNanos <= now && room.tryAcquire()) {
            call.start(started, started * intervalNanos);
            started++;
        }
        return now - now % intervalNanos + intervalNanos;
    }

    void ended() {
        room.release();
    }

    /** Waits for the calls in flight, and tells whether they all ended. If so, no more will start. */
    boolean drain(long timeoutNanos) throws InterruptedException {
        return room.tryAcquire(IN_FLIGHT_MAX, timeoutNanos, TimeUnit.NANOSECONDS);
    }
}
