package io.cubeforest.internal.commit;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * How a rebuild takes the write lock from the store's running writer. The request is itself a lock, which
 * the writer checks between batches; so it ends with the process that made it, and can never be left behind.
 *
 * <p>The writer releases the lock of the live manifest, and keeps a lock of its own throughout. So no other writer can
 * take the store between the rebuild's returning it and the writer's taking it back.
 */
public final class LockHandoff {
    private static final String REQUEST = "handover.lock";
    private static final String WRITER = "writer.lock";
    private static final long RETRY_MILLIS = 10;
    private static final Duration PROBE_PATIENCE = Duration.ofMillis(50);

    private LockHandoff() {}

    /** Requests the write lock, and returns the live manifest's lock together with the request. */
    public static Closeable requestLock(Disk disk, Duration timeout) throws IOException {
        BooleanSupplier inTime = within(timeout);
        Closeable request = await(disk, REQUEST, inTime).orElseThrow(() -> refused(disk));
        try {
            Closeable lock = await(disk, ManifestSlot.LIVE.lock(), inTime).orElseThrow(() -> refused(disk));
            return () -> {
                try (request) {
                    lock.close();
                }
            };
        } catch (IOException | RuntimeException e) {
            request.close();
            throw e;
        }
    }

    private static CubeforestException refused(Disk disk) {
        return new CubeforestException(
                CubeforestException.Kind.UNAVAILABLE,
                "the writer of " + disk.describe("")
                        + " did not give way; let it finish or stop it, and run this again");
    }

    /** Makes the caller the store's one writer, unless it has one, even one that has lent the store out. */
    public static Optional<Closeable> becomeWriter(Disk disk) throws IOException {
        return await(disk, WRITER, within(PROBE_PATIENCE));
    }

    /** Tells whether the store has a writer, even one that has lent it out. */
    public static boolean hasWriter(Disk disk) throws IOException {
        return isHeld(disk, WRITER);
    }

    /** Takes the live manifest's lock for the store's one writer, waiting for a borrower. */
    public static Optional<Closeable> lockForWriting(Disk disk, BooleanSupplier keepWaiting) throws IOException {
        Optional<Closeable> turn = await(disk, REQUEST, keepWaiting);
        if (turn.isEmpty()) {
            return turn;
        }
        try (Closeable held = turn.get()) {
            return disk.tryLock(ManifestSlot.LIVE.lock());
        }
    }

    public static boolean isRequested(Disk disk) throws IOException {
        return isHeld(disk, REQUEST);
    }

    /** Probes a lock by taking it for a moment, which is why others try more than once. */
    public static boolean isHeld(Disk disk, String lock) throws IOException {
        Optional<Closeable> free = disk.tryLock(lock);
        if (free.isPresent()) {
            free.get().close();
        }
        return free.isEmpty();
    }

    public static BooleanSupplier within(Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        return () -> System.nanoTime() - deadline < 0;
    }

    /** Tries for a lock until it is had or the caller gives up. */
    public static Optional<Closeable> await(Disk disk, String lock, BooleanSupplier keepWaiting) throws IOException {
        while (true) {
            Optional<Closeable> taken = disk.tryLock(lock);
            if (taken.isPresent() || !keepWaiting.getAsBoolean()) {
                return taken;
            }
            try {
                Thread.sleep(RETRY_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CubeforestException(
                        CubeforestException.Kind.CANCELLED, "interrupted while waiting for a lock", e);
            }
        }
    }
}
