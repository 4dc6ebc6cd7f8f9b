package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.LocalDisk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The one writer of a store. {@link #append} any number of batches, then {@link #commit} them together with the
 * progress that they stand for. One thread uses it at a time; merges run in the background.
 *
 * <p>After a failure every call fails with its cause. Close the writer and open the store again, which finds the
 * last commit that returned or the one that failed, whole.
 */
public final class StoreWriter implements AutoCloseable {
    private static final Duration HANDOFF_TIMEOUT = Duration.ofMinutes(1);

    private final Disk disk;
    private final Executor merges;
    private GenerationWriter generation;
    private @Nullable Clock retentionClock;

    /** Keeps other writers out until closing. Null for a rebuild's writer, which works under the rebuild's lock. */
    private @Nullable Closeable writerLock;

    /** The live manifest's lock, which a rebuild may borrow. */
    private @Nullable Closeable lock;

    StoreWriter(Disk disk, Executor merges, GenerationWriter generation) {
        this.disk = disk;
        this.merges = merges;
        this.generation = generation;
    }

    private StoreWriter(Disk disk, Executor merges, @Nullable Cube cube) {
        this.disk = disk;
        this.merges = merges;
        this.generation = openLive(cube, LockHandoff.within(HANDOFF_TIMEOUT));
    }

    /**
     * Opens a store, creating it if need be. A cube that differs from the store's, by {@link CubeFile#differences},
     * is refused unless the store is still empty.
     */
    public static StoreWriter open(Path directory, Cube cube) {
        if (Files.exists(directory) && !Files.isDirectory(directory)) {
            throw CubeforestException.invalid("a store is a directory, and " + directory + " is a file");
        }
        GenerationWriter.template(cube); // A forest that is too large is refused before anything is created.
        try {
            return open(LocalDisk.creating(directory), cube, GenerationWriter.MERGE_THREADS);
        } catch (IOException e) {
            throw StorageErrors.io("create the store in " + directory, e);
        }
    }

    /** Opens an existing store with its own cube. */
    public static StoreWriter open(Path directory) {
        return open(StoreReader.existing(directory), null, GenerationWriter.MERGE_THREADS);
    }

    static StoreWriter open(Disk disk, @Nullable Cube cube, Executor merges) {
        return new StoreWriter(disk, merges, cube);
    }

    /** Takes the locks that this writer lacks and opens the live generation. A failure leaves it with no lock. */
    private GenerationWriter openLive(@Nullable Cube cube, BooleanSupplier keepWaiting) {
        boolean opened = false;
        try {
            if (writerLock == null) {
                writerLock = LockHandoff.becomeWriter(disk).orElseThrow(this::locked);
            }
            lock = LockHandoff.lockForWriting(disk, keepWaiting).orElseThrow(this::locked);
            if (ManifestSlot.LIVE
                    .read(disk)
                    .filter(found -> !found.erasures().isEmpty())
                    .isPresent()) {
                Generations.tidyIfAbandoned(disk); // Erased values must not wait there for the next rebuild.
            }
            GenerationWriter live = GenerationWriter.open(disk, ManifestSlot.LIVE, cube, merges);
            opened = true;
            return live;
        } catch (IOException e) {
            throw StorageErrors.io("open the store in " + disk.describe(""), e);
        } finally {
            if (!opened) {
                unlock();
            }
        }
    }

    private CubeforestException locked() {
        return new CubeforestException(
                CubeforestException.Kind.UNAVAILABLE,
                "another writer has locked the store in " + disk.describe("") + "; stop it first");
    }

    /** Returns the store's cube, with the forest that it really has. */
    public Cube cube() {
        return generation.cube();
    }

    /** Returns the progress of the last commit. */
    public Progress progress() {
        return generation.manifest().progress();
    }

    /** Returns the store's erasures. Whoever reads a topic again gives them to an {@link ErasureFilter}. */
    public List<Erasure> erasures() {
        return generation.manifest().erasures();
    }

    /**
     * Applies the cube's retention by a clock from now on. Each batch then loses the events that are too old, each
     * commit hides the days that have expired, and merges remove them. A writer with no clock goes by the day on which
     * the retention was last applied, if it ever was. See {@link Derive#retention} for a store that has no commits.
     */
    public void keepRetained(Clock clock) {
        retentionClock = clock;
        generation.keepRetained(clock);
        generation.resumeExpiry();
    }

    /** Returns {@link Snapshot#expiredOnArrival} as of the last commit. */
    public long expiredOnArrival() {
        return generation.manifest().retention().expiredOnArrival();
    }

    /**
     * Writes and syncs a batch, which stays invisible until the next commit. It blocks while merges are behind, and
     * leaves the batch as it was.
     */
    public void append(Batch batch) {
        generation.append(batch);
    }

    /**
     * Appends the removal of every event so far, in a cube that takes changes, as when its table is truncated. With a
     * key, only those of some partitions go. It takes about as long as adding them did.
     */
    public void removeAll(IntPredicate partitions) {
        if (!cube().takesChanges()) {
            throw new IllegalStateException("the cube has neither source.key nor source.changes");
        }
        generation.removeAll(partitions);
    }

    /** Returns what the updates and deletes have done that were appended since opening, or since giving way. */
    public ChangeCounts changeCounts() {
        return generation.changeCounts();
    }

    /** Publishes what was appended and the progress, atomically and durably, and returns the snapshot's id. */
    public long commit(Progress progress) {
        return generation.commit(progress);
    }

    /** Returns the bytes of all segments written since opening, merges included. */
    public long bytesWritten() {
        return generation.bytesWritten();
    }

    /** Blocks until no merge is running or due. */
    public void awaitMerges() {
        generation.awaitMerges();
    }

    /** Merges all that is committed into one segment with no expired or removed events, so that a point query is a single descent. */
    public void compact() {
        generation.compact();
    }

    /** Tells whether a {@link Rebuild} is waiting for the store. A long-lived writer asks between commits. */
    public boolean isWanted() {
        try {
            return lock != null && LockHandoff.isRequested(disk);
        } catch (IOException e) {
            throw StorageErrors.io("check the locks of " + disk.describe(""), e);
        }
    }

    /**
     * Releases the write lock to the rebuild that requests it, and takes it back. The {@link #cube} and the {@link #progress}
     * may then be others. Other writers are refused meanwhile. If {@code keepWaiting} turns false first, this fails
     * and the writer is closed.
     */
    public void giveWay(BooleanSupplier keepWaiting) {
        if (lock == null || generation.hasUncommitted()) {
            throw new IllegalStateException("only a store's open writer can give way, and only after a commit");
        }
        generation.abandon();
        unlockLive();
        generation = openLive(null, keepWaiting);
        if (retentionClock != null) {
            generation.keepRetained(retentionClock);
        }
        generation.resumeExpiry();
    }

    GenerationWriter generation() {
        return generation;
    }

    /** Drops what was not committed, gives running merges five seconds to finish, and releases the lock. */
    @Override
    public void close() {
        try {
            generation.close();
        } finally {
            unlock();
        }
    }

    private void unlock() {
        try (Closeable held = writerLock) {
            writerLock = null;
            unlockLive();
        } catch (IOException e) {
            throw StorageErrors.io("unlock " + disk.describe(""), e);
        }
    }

    private void unlockLive() {
        try (Closeable held = lock) {
            lock = null;
        } catch (IOException e) {
            throw StorageErrors.io("unlock " + disk.describe(""), e);
        }
    }
}
