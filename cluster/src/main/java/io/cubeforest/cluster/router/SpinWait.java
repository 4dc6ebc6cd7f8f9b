package io.cubeforest.cluster.router;

import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;

/**
 * Keeps a statement awake for an answer that comes soon, since waking an idle core can take longer than the shards' work.
 * One statement at a time may spin, which bounds the processor time that this takes.
 */
final class SpinWait {
    static final long SPIN_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final LongSupplier clock;
    private final ObjLongConsumer<Queue<?>> spin;
    private final AtomicBoolean taken = new AtomicBoolean();
    private long pausedUntil;

    SpinWait(LongSupplier nanos, ObjLongConsumer<Queue<?>> spin) {
        this.clock = nanos;
        this.spin = spin;
        this.pausedUntil = nanos.getAsLong();
    }

    /** May return at once, and never waits long. */
    void whileEmpty(Queue<?> queue) {
        if (!taken.compareAndSet(false, true)) {
            return;
        }
        long start = clock.getAsLong();
        if (start - pausedUntil >= 0) {
            spin.accept(queue, SPIN_NANOS);
            long end = clock.getAsLong();
            // On a busy machine, a thread that yields waits out another's whole time slice, and one that sleeps does
            // not.
            if (end - start > SPIN_NANOS * 3 / 2) {
                pausedUntil = end + PAUSE_NANOS;
            }
        }
        taken.set(false);
    }
}
