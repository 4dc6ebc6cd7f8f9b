package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.progress.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A new generation of a store, built beside the live one while its writer and readers go on. Fill it through
 * {@link #writer}; when it is nearly level, {@link #pauseLive}, catch up the rest and {@link #switchOver}.
 *
 * <p>Closing it earlier, or being killed, keeps its commits for the next rebuild with the same cube and recipe.
 */
public final class Rebuild implements AutoCloseable {
    private static final String ROLLBACK = "rollback";
    private static final String DERIVED = "from the store";
    private static final Duration LOCK_PATIENCE = Duration.ofMillis(300);
    static final Duration WRITE_LOCK_TIMEOUT = Duration.ofMinutes(1);

    private final Disk disk;
    private final Closeable lock;
    private final StoreWriter writer;
    private @Nullable Closeable writeLock;

    private Rebuild(Disk disk, Closeable lock, StoreWriter writer) {
        this.disk = disk;
        this.lock = lock;
        this.writer = writer;
    }

    /** Puts a generation in the rebuild's slot, and returns its cube, or null for the one that it has. */
    private interface Setup {
        @Nullable
        Cube prepare(Optional<Manifest> unfinished) throws IOException;
    }

    /**
     * Starts a rebuild, or resumes one of the same cube and recipe. Any other unfinished one is dropped.
     *
     * @param recipe says in words all else that decides the result, such as the topic and where it is read from
     */
    public static Rebuild start(Path directory, Cube cube, String recipe) {
        return start(StoreReader.existing(directory), cube, recipe, GenerationWriter.MERGE_THREADS);
    }

    static Rebuild start(Disk disk, Cube cube, String recipe, Executor merges) {
        GenerationWriter.template(cube); // A forest that is too large is refused before anything is dropped.
        return open(disk, merges, unfinished -> {
            if (unfinished
                    .filter(old -> old.recipe().equals(recipe)
                            && CubeFile.differences(old.cube(), cube).isEmpty())
                    .isEmpty()) {
                begin(disk, cube, recipe);
            }
            return cube;
        });
    }

    /** Starts afresh, for {@link Derive}. Only an operator may displace a rebuild of another kind. */
    static Rebuild startDerived(Disk disk, Cube cube, boolean byOperator, Executor merges) {
        GenerationWriter.template(cube); // A forest that is too large is refused before anything is dropped.
        return open(disk, merges, unfinished -> {
            if (!byOperator
                    && unfinished.filter(old -> !old.recipe().equals(DERIVED)).isPresent()) {
                throw new CubeforestException(
                        CubeforestException.Kind.UNAVAILABLE,
                        "an unfinished rebuild of " + disk.describe("") + " is in the way; finish or discard it");
            }
            if (!byOperator) {
                requireLive(disk, cube);
            }
            begin(disk, cube, DERIVED);
            return cube;
        });
    }

    /** Starts afresh with the live generation's own cube, and drops any unfinished rebuild. */
    static Rebuild startAgain(Disk disk, Cube cube, String recipe, Executor merges) {
        return open(disk, merges, unfinished -> {
            requireLive(disk, cube);
            begin(disk, cube, recipe);
            return cube;
        });
    }

    /** An operator's rebuild may have switched to another cube since this one was read. */
    private static void requireLive(Disk disk, Cube cube) throws IOException {
        if (!CubeFile.format(Generations.live(disk).cube().withForest(cube.forest()))
                .equals(CubeFile.format(cube))) {
            throw new CubeforestException(CubeforestException.Kind.UNAVAILABLE, "the store's cube has just changed");
        }
    }

    /** The live erasures are all that there will be, since making one takes the rebuild's lock and slot. */
    private static void begin(Disk disk, Cube cube, String recipe) throws IOException {
        ManifestSlot.REBUILD.publish(
                disk,
                Manifest.empty(cube)
                        .withRecipe(recipe)
                        .withErasures(Generations.live(disk).erasures()));
    }

    /** Starts from the generation that the last switch replaced, which then only has to catch up. */
    public static Rebuild rollBack(Path directory) {
        return rollBack(StoreReader.existing(directory), GenerationWriter.MERGE_THREADS);
    }

    static Rebuild rollBack(Disk disk, Executor merges) {
        return open(disk, merges, unfinished -> {
            Manifest previous = ManifestSlot.PREVIOUS
                    .read(disk)
                    .orElseThrow(() -> CubeforestException.invalid(
                            "the store in " + disk.describe("") + " has no previous generation"));
            ManifestSlot.REBUILD.publish(disk, previous.withRecipe(ROLLBACK));
            return null;
        });
    }

    /** Deletes the previous generation and any unfinished rebuild, to free their space. */
    public static void discardOthers(Path directory) {
        Disk disk = StoreReader.existing(directory);
        try (Closeable held = lock(disk)) {
            disk.delete(ManifestSlot.REBUILD.file());
            disk.delete(ManifestSlot.PREVIOUS.file());
            Generations.tidy(disk);
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    static Closeable lock(Disk disk) throws IOException {
        return LockHandoff.await(disk, ManifestSlot.REBUILD.lock(), LockHandoff.within(LOCK_PATIENCE))
                .orElseThrow(() -> new CubeforestException(
                        CubeforestException.Kind.UNAVAILABLE,
                        "another rebuild of " + disk.describe("") + " is running"));
    }

    private static Rebuild open(Disk disk, Executor merges, Setup setup) {
        try {
            Closeable lock = lock(disk);
            try {
                Generations.tidy(disk);
                shelveRollback(disk);
                Cube cube = setup.prepare(ManifestSlot.REBUILD.read(disk));
                Generations.tidy(disk);
                return new Rebuild(
                        disk,
                        lock,
                        new StoreWriter(disk, merges, GenerationWriter.open(disk, ManifestSlot.REBUILD, cube, merges)));
            } catch (IOException | RuntimeException | Error e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    /** Puts the generation of an unfinished rollback back, as no replay may be able to make it again. */
    private static void shelveRollback(Disk disk) throws IOException {
        Optional<Manifest> rollback =
                ManifestSlot.REBUILD.read(disk).filter(found -> found.recipe().equals(ROLLBACK));
        if (rollback.isPresent()) {
            ManifestSlot.PREVIOUS.publish(disk, rollback.get().withRecipe(""));
            disk.delete(ManifestSlot.REBUILD.file());
        }
    }

    static CubeforestException failed(Disk disk, IOException cause) {
        return StorageErrors.io("rebuild the store in " + disk.describe(""), cause);
    }

    /** Returns the new generation's writer, which the rebuild closes. */
    public StoreWriter writer() {
        return writer;
    }

    /** Leaves out of all later batches the events before a day, by the cube's first time dimension. */
    public void keepSince(LocalDate day) {
        writer.generation().keepSince(day);
    }

    /** Applies the cube's {@linkplain StoreWriter#keepRetained retention}, and leaves the days before a given one out of later batches. */
    public void keepRetained(Clock clock, @Nullable LocalDate since) {
        if (since != null) {
            keepSince(since);
        }
        writer.keepRetained(clock);
    }

    /**
     * Deletes what has been built, instead of keeping it for a later try. A rollback's generation becomes the previous
     * one again. Only {@link #close} may follow.
     */
    public void discard() {
        writer.generation().abandon();
        try {
            shelveRollback(disk);
            disk.delete(ManifestSlot.REBUILD.file());
            Generations.tidy(disk);
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    /** Returns the progress of the live generation's last commit. */
    public Progress liveProgress() {
        try {
            return Generations.live(disk).progress();
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    /**
     * Stops the live generation from changing, and returns its progress. A running writer has a minute to
     * {@linkplain StoreWriter#giveWay give way}, and then waits until the switch, {@link #resumeLive} or closing.
     */
    public Progress pauseLive() {
        try {
            writeLock = writeLock != null ? writeLock : LockHandoff.requestLock(disk, WRITE_LOCK_TIMEOUT);
        } catch (IOException e) {
            throw failed(disk, e);
        }
        return liveProgress();
    }

    public void resumeLive() {
        try (Closeable held = writeLock) {
            writeLock = null;
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    /**
     * Makes the last commit the live generation, atomically, and keeps the one that it replaces for a rollback.
     *
     * @param acceptLoss whether to switch although the live generation has offsets or loaded files that this lacks
     */
    public void switchOver(boolean acceptLoss) {
        switchOver(acceptLoss, true);
    }

    void switchOver(boolean acceptLoss, boolean keepPrevious) {
        List<String> lacking = writer.progress().lacksOf(pauseLive());
        if (!lacking.isEmpty() && !acceptLoss) {
            throw new CubeforestException(
                    CubeforestException.Kind.CONFLICT,
                    "switching would lose what only the live store has:\n  " + String.join("\n  ", lacking));
        }
        writer.generation().abandon();
        try {
            // A merge may have published a manifest and then failed, so only the file is to be trusted.
            Generations.promote(disk, ManifestSlot.REBUILD.read(disk).orElseThrow(), keepPrevious);
            resumeLive();
            Generations.tidy(disk);
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }

    @Override
    public void close() {
        try (lock;
                writer) {
            resumeLive();
        } catch (IOException e) {
            throw failed(disk, e);
        }
    }
}
