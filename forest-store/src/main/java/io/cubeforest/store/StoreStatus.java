package io.cubeforest.store;

import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What a store's directory holds beside its live generation. */
public final class StoreStatus {
    private final Optional<Other> rebuild;
    private final Optional<Other> previous;
    private final boolean rebuildRunning;

    /** A generation that is not live, as of its last commit. */
    public static final class Other {
        private final Disk disk;
        private final Manifest manifest;

        private Other(Disk disk, Manifest manifest) {
            this.disk = disk;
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

        /** Opens the generation for reading, which fails if a running rebuild has moved on since. */
        public Snapshot snapshot() {
            try {
                return new Snapshot(SegmentSet.open(disk, manifest, null), null);
            } catch (IOException e) {
                throw StorageErrors.io("read a generation in " + disk.describe(""), e);
            }
        }

        /** Estimates how much of the live generation's records this has read, from 0 to 1. */
        public double shareOf(Progress live) {
            return Math.min(1, records(progress()) / (double) Math.max(1, records(live)));
        }

        private static long records(Progress progress) {
            return progress.accepted() + progress.rejected() + progress.tombstones() + progress.leftOut();
        }
    }

    private StoreStatus(Disk disk) throws IOException {
        this.rebuild = Generations.read(disk, ManifestSlot.REBUILD).map(manifest -> new Other(disk, manifest));
        this.previous = Generations.read(disk, ManifestSlot.PREVIOUS).map(manifest -> new Other(disk, manifest));
        this.rebuildRunning = rebuild.isPresent() && isLocked(disk);
    }

    public static StoreStatus of(Path directory) {
        try {
            return new StoreStatus(StoreReader.existing(directory));
        } catch (IOException e) {
            throw StorageErrors.io("read the store in " + directory, e);
        }
    }

    /** Returns what the store's writer last said of itself, if anything. It reads one small file and takes no lock. */
    public static Optional<Heartbeat> heartbeat(Path directory) {
        return heartbeats(directory).stream().findFirst();
    }

    /** Like {@link #heartbeat}, with one for each topic that the writer reads. */
    public static List<Heartbeat> heartbeats(Path directory) {
        return Heartbeat.read(directory);
    }

    /** Returns the progress of the last commit. It reads only the manifest, and takes no lock. */
    public static Progress progress(Path directory) {
        try {
            return Generations.read(StoreReader.existing(directory), ManifestSlot.LIVE)
                    .map(Manifest::progress)
                    .orElse(Progress.NONE);
        } catch (IOException e) {
            throw StorageErrors.io("read the store in " + directory, e);
        }
    }

    /** Returns the erasures, as cheaply as {@link #progress}. */
    public static List<Erasure> erasures(Path directory) {
        try {
            return Generations.live(StoreReader.existing(directory)).erasures();
        } catch (IOException e) {
            throw StorageErrors.io("read the store in " + directory, e);
        }
    }

    private static boolean isLocked(Disk disk) {
        try {
            return LockHandoff.isHeld(disk, ManifestSlot.REBUILD.lock());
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
