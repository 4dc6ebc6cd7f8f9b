package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Keeps open the generation that a replica's last rebuild replaced, until it is discarded. Any thread may use it. */
final class PreviousGeneration implements AutoCloseable {
    private static final long POLL_NANOS = Duration.ofSeconds(1).toNanos();

    /** One snapshot for all statements, which is closed when the last has released it. */
    static final class Shared {
        final Snapshot snapshot;
        final CubeDigest cube;

        private final AtomicInteger users = new AtomicInteger(1);

        private Shared(Snapshot snapshot) {
            this.snapshot = snapshot;
            this.cube = CubeDigest.of(snapshot.cube());
        }

        void release() {
            if (users.decrementAndGet() == 0) {
                snapshot.close();
            }
        }
    }

    private final Path directory;
    private @Nullable Shared shared;
    private String liveDigest = "";
    private long polledNanos;
    private boolean closed;

    PreviousGeneration(Path directory) {
        this.directory = directory;
    }

    /** Looks in the directory at once if the live cube has changed, and otherwise from time to time. */
    synchronized void refresh(String liveCubeDigest) {
        if (closed || (liveCubeDigest.equals(liveDigest) && System.nanoTime() - polledNanos < POLL_NANOS)) {
            return;
        }
        liveDigest = liveCubeDigest;
        polledNanos = System.nanoTime();
        try {
            Optional<StoreStatus.Other> previous = StoreStatus.of(directory).previous();
            if (previous.isEmpty()) {
                replace(null);
            } else if (shared == null
                    || !shared.snapshot.committedAt().equals(previous.get().committedAt())) {
                replace(new Shared(previous.get().snapshot()));
            }
        } catch (CubeforestException unreadable) {
            replace(null);
        }
    }

    /** The taker releases it. */
    synchronized Optional<Shared> take() {
        if (shared != null) {
            shared.users.incrementAndGet();
        }
        return Optional.ofNullable(shared);
    }

    @Override
    public synchronized void close() {
        closed = true;
        replace(null);
    }

    private void replace(@Nullable Shared next) {
        if (shared != null) {
            shared.release();
        }
        shared = next;
    }
}
