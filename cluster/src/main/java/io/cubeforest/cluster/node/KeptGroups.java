package io.cubeforest.cluster.node;

import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Snapshot;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The groups whose bounds one statement was last sent, since it will ask for some of them next. All statements share a
 * bounded room, and groups that find none are read again.
 */
final class KeptGroups {
    private static final int BYTES_PER_GROUP = 48;
    private static final int BYTES_PER_COLUMN = 64;

    /** All groups of a roll-up, and the hash of each. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Whole(Rollup rollup, ReadHints hints, Consumer<Consumer<Groups>> delivery, int[] hashes) {}

    private final Semaphore roomKib;
    private @Nullable Whole whole;
    private Optional<Consumer<Consumer<Groups>>> groups = Optional.empty();
    private int takenKib;
    private boolean closed;

    KeptGroups(Semaphore roomKib) {
        this.roomKib = roomKib;
    }

    /** Call it while the snapshot delivers the groups. They are not given out until {@link #complete}. */
    synchronized void keep(Snapshot snapshot, Groups delivered, int columns) {
        drop();
        long kib = 1 + delivered.size() * (BYTES_PER_GROUP + (long) BYTES_PER_COLUMN * columns) / 1024;
        if (!closed && kib <= Integer.MAX_VALUE && roomKib.tryAcquire((int) kib)) {
            takenKib = (int) kib;
            groups = snapshot.keep(delivered);
        }
    }

    /** Says that the groups kept are all those of a roll-up. */
    synchronized void complete(Rollup rollup, ReadHints hints, int[] hashes) {
        whole = groups.map(delivery -> new Whole(rollup, hints, delivery, hashes))
                .orElse(null);
    }

    synchronized @Nullable Whole of(Rollup wanted, ReadHints hints) {
        return whole != null && whole.rollup().equals(wanted) && whole.hints().equals(hints) ? whole : null;
    }

    synchronized boolean isWhole() {
        return whole != null;
    }

    synchronized void drop() {
        roomKib.release(takenKib);
        takenKib = 0;
        whole = null;
        groups = Optional.empty();
    }

    synchronized void close() {
        closed = true;
        drop();
    }
}
