package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One statement's deadline and admission. Every statement starts at once, and one that turns out to be heavy then waits
 * for a turn, so heavy statements queue only behind each other. {@link #cancel} and {@link #wake} suit any thread;
 * the rest belongs to the thread that runs the statement.
 */
public final class QueryContext {
    /** The checkpoints that a statement may pass before it is heavy. */
    public static final int FREE_CHECKPOINTS = 8;

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final AdmissionControl admission;
    private final Duration timeout;
    private final long deadlineNanos;
    private volatile boolean cancelled;
    private volatile @Nullable Thread waiter;
    private long checkpoints;
    private boolean queued;
    private boolean hasTurn;

    QueryContext(AdmissionControl admission, Duration timeout) {
        this.admission = admission;
        this.timeout = timeout;
        this.deadlineNanos = System.nanoTime() + timeout.toNanos();
    }

    /** Makes the context of a read that shares its process with no other, as a command's does. */
    public static QueryContext alone(Duration timeout) {
        return new QueryContext(new AdmissionControl(Limits.standard()), timeout);
    }

    /** Stops the statement at its next checkpoint. */
    public void cancel() {
        cancelled = true;
        wake();
    }

    /** Makes {@link #await} look at its condition again now. */
    public void wake() {
        LockSupport.unpark(waiter);
    }

    /** Blocks until a condition holds, and fails at the deadline with what was {@code awaited}. */
    public void await(BooleanSupplier condition, Supplier<String> awaited) {
        waiter = Thread.currentThread();
        try {
            if (!condition.getAsBoolean()) {
                block(() -> parkUntil(condition, awaited), awaited);
            }
        } finally {
            waiter = null;
        }
    }

    /** Runs a step that may block, and counts the statement as waiting meanwhile. */
    public void block(Runnable step, Supplier<String> awaited) {
        requireLive(() -> " while it waited for " + awaited.get());
        boolean needsPermit = !hasTurn;
        if (needsPermit && !admission.waitingPermits.tryAcquire()) {
            throw new CubeforestException(
                    Kind.UNAVAILABLE,
                    "the server is busy: %d requests are waiting, which is its limit; try again soon"
                            .formatted(admission.limits.waitingRequests()));
        }
        try {
            step.run();
        } finally {
            if (needsPermit) {
                admission.waitingPermits.release();
            }
        }
    }

    void checkpoint() {
        requireLive(() -> "");
        if (++checkpoints > FREE_CHECKPOINTS) {
            takeTurn();
        }
    }

    /** Counts the statement as heavy, and waits until it may run. */
    public void takeTurn() {
        if (!hasTurn) {
            queued = true;
            admission.enqueue(this);
            await(() -> admission.hasTurn(this), () -> "a turn behind other heavy queries");
            hasTurn = true;
        }
    }

    void finish() {
        if (queued) {
            admission.dequeue(this);
        }
    }

    private void parkUntil(BooleanSupplier condition, Supplier<String> awaited) {
        while (!condition.getAsBoolean()) {
            requireLive(() -> " while it waited for " + awaited.get());
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** Fails if the statement is cancelled or late. {@code doing} ends the message, and starts with a space. */
    public void requireLive(Supplier<String> doing) {
        requireWanted();
        if (System.nanoTime() - deadlineNanos >= 0) {
            throw new CubeforestException(
                    Kind.CANCELLED,
                    "the query passed its deadline of %,d ms%s".formatted(timeout.toMillis(), doing.get()));
        }
    }

    /** Fails if it is cancelled, however long it has taken. */
    void requireWanted() {
        if (admission.stopping || Thread.currentThread().isInterrupted()) {
            throw Engine.stoppingError();
        }
        if (cancelled) {
            throw new CubeforestException(Kind.CANCELLED, "the query was cancelled");
        }
    }
}
