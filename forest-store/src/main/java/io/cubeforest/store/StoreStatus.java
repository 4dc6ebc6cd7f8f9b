package io.cubeforest.store;

import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.Handover;
import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.Slot;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.Failures;
import io.cubeforest.progress.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;

/** What a store's directory holds beside its live generation. */
public final class StoreStatus {
    private final Optional<Other> rebuild;
    private final Optional<Other> previous;
    private final boolean rebuildRunning;

    /** A generation that is not live, as of its last commit. */
    public static final class Other {
        private final Manifest manifest;

        private Other(Manifest manifest) {
            this.manifest = manifest;
        }

        /** Returns what a rebuild was started to make. */
        public String recipe() {
            return manifest.recipe();
        }

        public Instant committedAt() {
            return Instant.ofEpochMilli(manifest.committedAtMillis());
        }

        public Progress progress() {
            return manifest.progress();
        }
    }

    private StoreStatus(Disk disk) throws IOException {
        this.rebuild = Generations.read(disk, Slot.REBUILD).map(Other::new);
        this.previous = Generations.read(disk, Slot.PREVIOUS).map(Other::new);
        this.rebuildRunning = rebuild.isPresent() && isLocked(disk);
    }

    public static StoreStatus of(Path directory) {
        try {
            return new StoreStatus(StoreReader.existing(directory));
        } catch (IOException e) {
            throw Failures.io("read the store in " + directory, e);
        }
    }

    private static boolean isLocked(Disk disk) {
        try {
            return Handover.isHeld(disk, Slot.REBUILD.lock());
        } catch (IOException e) {
            return true; // A reader with no right to write cannot tell, and should not call it stopped.
        }
    }

    /** Returns the rebuild that is running or was left unfinished. */
    public Optional<Other> rebuild() {
        return rebuild;
    }

    public boolean isRebuildRunning() {
        return rebuildRunning;
    }

    /** Returns the generation that a rollback would return to. */
    public Optional<Other> previous() {
        return previous;
    }
}
