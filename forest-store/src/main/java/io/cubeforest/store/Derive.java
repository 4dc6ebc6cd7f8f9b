package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.MergeBarrier;
import io.cubeforest.internal.commit.RetentionState;
import io.cubeforest.internal.derive.Derivation;
import io.cubeforest.internal.derive.RowReader;
import io.cubeforest.internal.descent.RetainedEvents;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.progress.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDate;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds a store from its own events or finest entries: under another forest, without some levels, measures or old
 * days, or with coarser levels of time and new optional fields. Its writer and readers go on, and the switch is that of a
 * {@link Rebuild}. One that is interrupted starts again from the beginning.
 */
public final class Derive {
    private static final int BATCH_ROWS = 250_000;

    /** The live writer stays paused for the last round, which starts once this few events are left. */
    private static final long LAST_ROUND_EVENTS = 100_000;

    private static final int ROUNDS_MAX = 8;

    private final Disk disk;
    private final Rebuild rebuild;
    private final Batch batch;
    private final Listener listener;
    private final Editor editor;
    private long eventsRead;

    /** The end of the segments that have been read, as a {@link MergeBarrier} gives it. */
    private long mark;

    private RetentionCutoff cutoff = RetentionCutoff.NONE;
    private RetentionState retention = RetentionState.NONE;

    /** Hears how far a derivation is after each batch, and may stop it by throwing. */
    public interface Listener {
        void advanced(long eventsRead, long eventsInStore);
    }

    /** Changes what a derivation makes. */
    interface Editor {
        /** Sees each snapshot before its rows are read. */
        default void look(Snapshot live) {}

        default void edit(Batch rows) {}

        /** Runs before the last commit, with the live writer paused. */
        default void finish(StoreWriter writer, Snapshot live) {}
    }

    Derive(Disk disk, Rebuild rebuild, Cube cube, Listener listener, Editor editor) {
        this.editor = editor;
        this.disk = disk;
        this.rebuild = rebuild;
        this.batch = new Batch(cube, BATCH_ROWS);
        this.listener = listener;
    }

    /** Replaces the store's forest with that of this cube, without the events before {@code keepSince} if given. */
    public static void forest(Path directory, Cube cube, @Nullable LocalDate keepSince, Listener listener) {
        run(StoreReader.existing(directory), cube, keepSince, true, listener, GenerationWriter.MERGE_THREADS);
    }

    /**
     * Drops the days that are past the cube's retention, if it has one and there are any, and returns the first day
     * kept. That takes one commit, for which a running writer must {@linkplain StoreWriter#giveWay give way}. Its merges
     * then free the space; with no writer, this runs those that are due.
     *
     * <p>Merges keep every member. Once those that no event has fill half the store, this derives the forest again. It
     * keeps no generation for a rollback, and never displaces an unfinished rebuild.
     */
    public static Optional<LocalDate> retention(Path directory, Clock clock, Listener listener) {
        return Expiry.apply(StoreReader.existing(directory), clock, listener, GenerationWriter.MERGE_THREADS);
    }

    /** Tells whether {@link #forest} could make this cube from a snapshot's store, leaving no new field null. */
    public static boolean isPossible(Snapshot snapshot, Cube cube) {
        try {
            return !Derivation.of(snapshot.template(), cube).addsNulls();
        } catch (CubeforestException e) {
            return false;
        }
    }

    static void run(
            Disk disk,
            Cube cube,
            @Nullable LocalDate keepSince,
            boolean byOperator,
            Listener listener,
            Executor merges) {
        try {
            try (Snapshot live = live(disk)) {
                Derivation.of(live.template(), cube); // Refused before an unfinished rebuild is dropped.
            }
            if (keepSince != null) {
                RetentionCutoff.of(cube, keepSince);
            }
            try (Rebuild rebuild = Rebuild.startDerived(disk, cube, byOperator, merges)) {
                if (keepSince != null) {
                    rebuild.keepSince(keepSince);
                }
                try {
                    new Derive(disk, rebuild, cube, listener, new Editor() {}).catchUp();
                } catch (IOException | RuntimeException e) {
                    discard(rebuild, e);
                    throw e;
                }
                rebuild.switchOver(false, byOperator);
            }
        } catch (IOException e) {
            throw Rebuild.failed(disk, e);
        }
    }

    /** No derivation is resumed, and what this one wrote may have filled the disk. */
    static void discard(Rebuild rebuild, Exception cause) {
        try {
            rebuild.discard();
        } catch (RuntimeException e) {
            cause.addSuppressed(e);
        }
    }

    static Snapshot live(Disk disk) {
        try (StoreReader reader = new StoreReader(disk)) {
            return reader.snapshot();
        }
    }

    /** Reads all that is committed, then what was committed meanwhile, and so on; and ends with the writer paused. */
    void catchUp() throws IOException {
        for (int round = 1; ; round++) {
            rebuild.pauseLive();
            try (Snapshot live = live(disk)) {
                follow(live);
                Forest forest = live.version().forest();
                long[] marks =
                        live.whileMapped(() -> RetainedEvents.marks(forest.template(), forest.segments(), cutoff));
                int read = MergeBarrier.segmentsBefore(mark, marks)
                        .orElseThrow(() -> new CubeforestException(
                                CubeforestException.Kind.UNAVAILABLE,
                                "the store was compacted during the rebuild; run it again"));
                long unread = forest.segments().stream()
                        .skip(read)
                        .mapToLong(Segment::weight)
                        .sum();
                mark = marks.length == 0 ? 0 : marks[marks.length - 1];
                boolean last = unread <= LAST_ROUND_EVENTS || round == ROUNDS_MAX;
                if (!last) {
                    MergeBarrier.set(disk, mark);
                    rebuild.resumeLive();
                }
                editor.look(live);
                live.readMapped(() -> readFrom(read, live));
                if (last) {
                    rebuild.writer().generation().inherit(retention);
                    editor.finish(rebuild.writer(), live);
                    rebuild.writer().commit(live.progress());
                    return;
                }
                rebuild.writer().awaitMerges();
                if (round == 1 && batch.cube().forest().isChosen() && cutoff.keepsAll()) {
                    rebuild.writer().compact(); // Each segment repeats entries, and a tuned forest's budget is for one.
                }
            }
        }
    }

    /** Takes on the day of the live retention. Under another day, counting events would not find the place again. */
    private void follow(Snapshot live) {
        RetentionState latest = live.version().manifest().retention();
        RetentionCutoff hidden = latest.cutoff(live.cube());
        if (mark > 0 && !hidden.equals(cutoff)) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE,
                    "the store's retention changed during the rebuild; run it again");
        }
        cutoff = hidden;
        retention = latest;
        rebuild.writer().generation().inherit(latest);
    }

    private void readFrom(int segment, Snapshot live) {
        Forest forest = live.version().forest();
        new RowReader(forest, Derivation.of(forest.template(), batch.cube()), batch.rows(), () -> {
                    if (batch.isFull()) {
                        flush(live);
                    }
                })
                .readFrom(segment);
        flush(live);
    }

    private void flush(Snapshot live) {
        eventsRead += IntStream.range(0, batch.size())
                .mapToLong(batch.rows().cells()::count)
                .sum();
        editor.edit(batch);
        rebuild.writer().append(batch);
        batch.clear();
        // Until the last commit, the tally only shows a watcher how far this is.
        rebuild.writer().commit(Progress.NONE.plusAccepted(Math.max(0, eventsRead)));
        listener.advanced(eventsRead, live.events());
    }
}
