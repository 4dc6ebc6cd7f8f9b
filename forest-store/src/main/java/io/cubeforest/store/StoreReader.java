package io.cubeforest.store;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.ManifestCodec;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.LocalDisk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.workload.WorkloadFile;
import io.cubeforest.internal.workload.WorkloadRecorder;
import io.cubeforest.tuning.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Follows a store that another thread or process writes. It takes no lock, and any thread may use it. */
public final class StoreReader implements AutoCloseable {
    private final Disk disk;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable SegmentSet current;
    private volatile @Nullable CubeforestException failure;
    private volatile @Nullable WorkloadRecorder recorder;
    private byte[] manifestBytes = {};
    private @Nullable DirectoryWatcher watcher;

    /** Opens a store, which it then sees change only through {@link #refresh}. */
    StoreReader(Disk disk) {
        this.disk = disk;
        load();
    }

    public static boolean exists(Path directory) {
        return Files.isRegularFile(directory.resolve(ManifestSlot.LIVE.file()));
    }

    /** Returns the directory of a store that the user has said is there. */
    static Disk existing(Path directory) {
        if (!exists(directory)) {
            throw CubeforestException.invalid("there is no store in " + directory);
        }
        return new LocalDisk(directory);
    }

    /** Opens a store. A background thread then notices each commit, usually within a millisecond or two. */
    public static StoreReader open(Path directory) {
        if (!exists(directory)) {
            throw new CubeforestException(CubeforestException.Kind.UNAVAILABLE, "there is no store in " + directory);
        }
        StoreReader reader = new StoreReader(new LocalDisk(directory));
        reader.watcher = DirectoryWatcher.start(directory, ManifestSlot.LIVE.file(), reader::follow);
        return reader;
    }

    /** Returns the newest snapshot seen. While the store cannot be read, it fails rather than give an old one. */
    public Snapshot snapshot() {
        while (true) {
            SegmentSet version = current;
            CubeforestException cause = failure;
            if (version == null) {
                throw new IllegalStateException("the reader is closed");
            } else if (cause != null) {
                throw new CubeforestException(cause.kind(), String.valueOf(cause.getMessage()), cause);
            } else if (version.tryRetain()) {
                return new Snapshot(version, recorder);
            }
        }
    }

    /** Looks for a new commit or merge now, and tells whether there was one. */
    public boolean refresh() {
        boolean changed;
        synchronized (this) {
            try {
                changed = current != null && (load() || failure != null);
                failure = null;
            } catch (CubeforestException e) {
                failure = e;
                throw e;
            }
        }
        if (changed) {
            listeners.forEach(Runnable::run);
        }
        return changed;
    }

    /**
     * Records from now on which roll-ups are read, for {@link Tuning}. They are added to a file in the store's
     * directory if that can be written.
     */
    public synchronized void recordWorkload() {
        if (recorder == null) {
            recorder = new WorkloadRecorder(disk);
        }
    }

    /** Returns what all of the store's readers have recorded. Another's last two seconds may be missing. */
    public Workload workload() {
        WorkloadRecorder own = recorder;
        return own == null ? WorkloadFile.read(disk, Instant.now()) : own.workload();
    }

    /** Runs a listener, which must be quick, after each change. Returns the action that removes it. */
    public Runnable onChange(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    private void follow() {
        try {
            refresh();
        } catch (CubeforestException expected) {
            // Callers of snapshot() hear of it, until the store can be read again.
        }
    }

    private boolean load() {
        for (byte[] tried = manifestBytes; ; ) {
            byte[] bytes = readManifest();
            if (current != null && Arrays.equals(bytes, manifestBytes)) {
                return false;
            }
            try {
                install(SegmentSet.open(
                        disk, ManifestCodec.decode(bytes, disk.describe(ManifestSlot.LIVE.file())), current));
                manifestBytes = bytes;
                return true;
            } catch (NoSuchFileException e) {
                // A merge deletes segments only after publishing a manifest without them.
                if (Arrays.equals(bytes, tried)) {
                    throw StorageErrors.damaged(disk.describe(""), "its segment " + e.getFile() + " is missing");
                }
                tried = bytes;
            } catch (IOException e) {
                throw StorageErrors.io("read the store in " + disk.describe(""), e);
            }
        }
    }

    private byte[] readManifest() {
        try {
            return disk.read(ManifestSlot.LIVE.file());
        } catch (NoSuchFileException e) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE, "there is no store in " + disk.describe(""), e);
        } catch (IOException e) {
            throw StorageErrors.io("read the store in " + disk.describe(""), e);
        }
    }

    private void install(@Nullable SegmentSet next) {
        SegmentSet old = current;
        current = next;
        if (old != null) {
            old.release();
        }
    }

    /** Stops following. Snapshots that are still open stay usable. */
    @Override
    public synchronized void close() {
        if (watcher != null) {
            watcher.close();
        }
        WorkloadRecorder own = recorder;
        if (own != null) {
            own.close();
        }
        install(null);
    }
}
