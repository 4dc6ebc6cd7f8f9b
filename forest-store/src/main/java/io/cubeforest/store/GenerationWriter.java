package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.SegmentBuilder;
import io.cubeforest.internal.change.ChangeResolver;
import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.commit.MappedReadGuard;
import io.cubeforest.internal.commit.MergeBarrier;
import io.cubeforest.internal.commit.RetentionState;
import io.cubeforest.internal.commit.SegmentLog;
import io.cubeforest.internal.derive.Derivation;
import io.cubeforest.internal.derive.RowReader;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.merge.MergeScheduler;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.planner.Planner;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes one build of a forest: batches into segments, segments into commits, and merges behind them. */
final class GenerationWriter implements AutoCloseable {
    static final Executor MERGE_THREADS = merge -> {
        Thread thread = new Thread(merge, "cubeforest-merge");
        thread.setDaemon(true);
        thread.start();
    };

    private static final Duration MERGE_GRACE = Duration.ofSeconds(5);
    private static final int REMOVALS_PER_BATCH = 250_000;

    private final Disk disk;
    private final ManifestSlot slot;
    private final Executor executor;
    private Cube cube;
    private SegmentLog log;
    private MergeScheduler merges;
    private SegmentBuilder builder;
    private ChangeResolver resolver;
    private ChangeCounts changeCounts = ChangeCounts.NONE;
    private @Nullable Cube lastBatchCube;
    private final long barrier;
    /** An operator's cutoff, which only leaves events out of batches. */
    private RetentionCutoff keptSince = RetentionCutoff.NONE;
    /** As the next commit will have it. */
    private RetentionState retention;

    private @Nullable Clock clock;
    private BatchEraser eraser;

    private GenerationWriter(Disk disk, ManifestSlot slot, Executor executor, Manifest manifest, Cube cube)
            throws IOException {
        this.disk = disk;
        this.slot = slot;
        this.executor = executor;
        this.barrier = slot == ManifestSlot.LIVE ? MergeBarrier.read(disk) : 0;
        this.retention = manifest.retention();
        this.eraser = new BatchEraser(cube, manifest.erasures());
        start(manifest, cube);
    }

    private void start(Manifest manifest, Cube started) throws IOException {
        cube = started;
        log = SegmentLog.recover(disk, slot, manifest, template(started));
        merges = new MergeScheduler(log, executor, barrier);
        builder = new SegmentBuilder(log.template());
        resolver = new ChangeResolver(log.template());
    }

    /** Opens the generation in a slot that the caller has locked, or starts one with the cube. */
    static GenerationWriter open(Disk disk, ManifestSlot slot, @Nullable Cube given, Executor executor)
            throws IOException {
        Optional<Manifest> found = slot.read(disk);
        if (found.isEmpty()
                && (given == null
                        || disk.list().stream()
                                .anyMatch(file -> SegmentName.parse(file).isPresent()))) {
            throw StorageErrors.damaged(disk.describe(""), "its file '" + slot.file() + "' is missing");
        }
        if (given != null && found.filter(manifest -> !isBlank(manifest)).isEmpty()) {
            template(given); // A forest that is too large must not reach the manifest.
            Manifest blank = found.map(old -> old.with(given, old.progress()).following(old))
                    .orElseGet(() -> Manifest.empty(given));
            slot.publish(disk, blank);
            return new GenerationWriter(disk, slot, executor, blank, given);
        }
        Manifest manifest = found.orElseThrow();
        Cube stored = manifest.cube();
        if (given != null) {
            refuse(CubeFile.differences(stored, given), disk);
        }
        return new GenerationWriter(
                disk, slot, executor, manifest, given == null ? stored : adopt(stored, given, manifest));
    }

    /** Takes the given cube's retention and spellings, and keeps a forest that the planner has already chosen. */
    private static Cube adopt(Cube stored, Cube given, Manifest manifest) {
        if (!stored.forest().standsInFor(given.forest()) || manifest.segments().isEmpty()) {
            return given;
        }
        return given.withForest(stored.forest().rebind(given).under(given.forest()));
    }

    private static boolean isBlank(Manifest manifest) {
        return manifest.segments().isEmpty() && manifest.progress().rejected() == 0;
    }

    private static void refuse(List<String> differences, Disk disk) {
        if (!differences.isEmpty()) {
            throw CubeforestException.invalid("the cube (+) differs from that of the store in " + disk.describe("")
                    + " (-):\n" + String.join("\n", differences)
                    + "\nUse the store's cube, or rebuild the store with this one.");
        }
    }

    /** Returns a cube's template. Until the planner has chosen one, the smallest that answers everything stands in. */
    static Template template(Cube cube) {
        if (cube.forest().isUnplanned() && cube.forest().maxSearchCost().isEmpty()) {
            return Template.of(cube.withForest(Planner.forNewStore(cube, new BatchEvents(new Batch(cube, 1)))));
        }
        if (!cube.forest().isUnplanned()) {
            return Template.of(cube);
        }
        List<Level> coarse = cube.levels().stream()
                .filter(level -> cube.dimensionOf(level).finest() != level)
                .toList();
        return Template.of(
                cube.withForest(ForestSpec.full(cube.forest().order()).pruning(coarse, List.of())));
    }

    Cube cube() {
        return cube;
    }

    Manifest manifest() {
        return log.manifest();
    }

    long bytesWritten() {
        return log.bytesWritten();
    }

    /** Leaves the events before a day out of all later batches. */
    void keepSince(LocalDate day) {
        keptSince = RetentionCutoff.of(cube, day);
    }

    /** Applies the cube's retention by a clock from now on. */
    void keepRetained(Clock by) {
        clock = by;
    }

    /** Takes over the retention's day and tally from the generation that this one is made from. */
    void inherit(RetentionState state) {
        retention = state;
    }

    /** Starts removing what has expired, which otherwise waits for the next commit. */
    void resumeExpiry() {
        if (!log.cutoff().keepsAll()) {
            guarded(this::clearIfExpired);
            merges.startDue();
        }
    }

    /**
     * Brings the retention up to the clock. The cutoff goes back when the retention is lengthened, or a wrong clock is
     * corrected. What the old one hides is then removed first, or days would reappear in part.
     */
    private void moveCutoff() throws IOException {
        RetentionState moved = clock == null || barrier > 0 ? retention : retention.at(clock, cube);
        if (moved.cutoff(cube).hour() < log.cutoff().hour()) {
            if (log.hasStaged()) {
                return; // They may use members that only expired segments have.
            }
            merges.removeExpired();
            log.checkAlive();
            clearIfExpired();
        }
        retention = moved;
    }

    private void clearIfExpired() throws IOException {
        if (merges.clearIfExpired()) {
            builder = new SegmentBuilder(log.template());
        }
    }

    private static BatchColumns since(RetentionCutoff cutoff, BatchColumns rows) {
        if (cutoff.keepsAll()) {
            return rows;
        }
        int[] hours = rows.hours(cutoff.dimension());
        for (int row = 0; row < rows.size(); row++) {
            if (hours[row] < cutoff.hour()) {
                return rows.since(cutoff.dimension(), cutoff.hour());
            }
        }
        return rows;
    }

    /** Adds erasures, from the next commit on. */
    void record(List<Erasure> erasures) {
        eraser = new BatchEraser(
                cube,
                Stream.concat(eraser.erasures().stream(), erasures.stream())
                        .distinct()
                        .toList());
    }

    /** See {@link BatchEraser#keepOnly}. */
    void keepOnly(ErasureFilter wanted) {
        eraser.keepOnly(wanted);
    }

    void append(Batch given) {
        checkShape(given.cube());
        Batch batch = eraser.apply(given);
        ChangeResolver.check(batch.rows());
        guarded(this::moveCutoff);
        merges.awaitRoom();
        guarded(() -> {
            if (cube.takesChanges() && !batch.rows().resolved().isPresent() && !batch.isEmpty()) {
                planOnce(batch);
                reading(earlier -> changeCounts = changeCounts.plus(resolver.resolve(batch.rows(), earlier)));
                write(resolver.rows(), batch);
            } else {
                write(batch.rows(), batch);
            }
        });
        merges.startDue();
    }

    private void write(BatchColumns all, Batch batch) throws IOException {
        BatchColumns retained = since(retention.cutoff(cube), all);
        BatchColumns rows = since(keptSince, retained);
        if (!rows.isEmpty()) {
            planOnce(batch);
            reading(earlier -> {
                try (SegmentWriter out = log.newSegment(rows.size())) {
                    log.stage(builder.build(rows, earlier, out));
                }
            });
        }
        retention = retention.plusExpiredOnArrival(all == retained ? 0 : added(all) - added(retained));
        merges.paceBy(rows.size());
    }

    private static long added(BatchColumns rows) {
        return IntStream.range(0, rows.size())
                .filter(row -> rows.cells().count(row) > 0)
                .count();
    }

    /** Stages the removal of every event of some partitions, a batch at a time. */
    void removeAll(IntPredicate partitions) {
        Batch removals = new Batch(cube, REMOVALS_PER_BATCH);
        guarded(this::moveCutoff);
        guarded(() -> reading(earlier -> {
            long[] endSequence = {StoredChanges.endSequence(earlier)};
            Runnable flush = () -> {
                removals.rows().resolved().endAt(++endSequence[0]);
                changeCounts = changeCounts.plus(new ChangeCounts(
                        -IntStream.range(0, removals.size())
                                .mapToLong(removals.rows().cells()::count)
                                .sum(),
                        0,
                        0,
                        0,
                        0));
                append(removals);
                removals.clear();
            };
            Forest forest = new Forest(log.template(), earlier, RetentionCutoff.NONE);
            new RowReader(forest, Derivation.same(log.template()), removals.rows(), () -> {
                        if (removals.isFull()) {
                            flush.run();
                        }
                    })
                    .removeAll(partitions);
            flush.run();
        }));
    }

    ChangeCounts changeCounts() {
        return changeCounts;
    }

    /** Chooses the forest of a store that plans itself, from its first batch. */
    private void planOnce(Batch first) throws IOException {
        if (cube.forest().isUnplanned()) {
            log.close();
            ForestSpec planned = Planner.forNewStore(cube, new BatchEvents(first));
            start(log.manifest(), cube.withForest(cube.keepsEvents() ? planned.chosenFor(cube.forest()) : planned));
        }
    }

    private interface Reading {
        void run(List<Segment> segments) throws IOException;
    }

    /** Reads all segments, committed or staged, and fails if their files did meanwhile. */
    private void reading(Reading reading) throws IOException {
        List<Segment> segments = log.retainAll().stream().flatMap(List::stream).toList();
        MappedReadGuard reads = new MappedReadGuard(segments);
        try {
            reading.run(segments);
            reads.confirm();
        } catch (RuntimeException | InternalError e) {
            reads.blame(e);
            throw e;
        } finally {
            segments.forEach(Segment::release);
        }
    }

    /** A batch may be filled under another copy of the cube, with another forest or without its events. */
    private void checkShape(Cube other) {
        if (other != lastBatchCube) {
            List<String> differences = new ArrayList<>(CubeFile.differences(cube, other.withForest(cube.forest())));
            differences.removeIf(line -> line.endsWith(" keep_events: true"));
            refuse(differences, disk);
            lastBatchCube = other;
        }
    }

    long commit(Progress progress) {
        guarded(() -> {
            moveCutoff();
            log.commit(cube, progress, retention, eraser.erasures());
            clearIfExpired();
        });
        merges.startDue();
        return log.manifest().snapshot();
    }

    void awaitMerges() {
        merges.awaitIdle();
        log.checkAlive();
    }

    /** Tells whether the running merges have ended, after waiting for at most this long. */
    boolean awaitMerges(Duration timeout) {
        boolean idle = merges.awaitIdle(timeout);
        log.checkAlive();
        return idle;
    }

    void compact() {
        guarded(this::clearIfExpired);
        merges.compact();
        log.checkAlive();
    }

    private interface Step {
        void run() throws IOException;
    }

    private void guarded(Step step) {
        log.checkAlive();
        try {
            step.run();
        } catch (IOException | RuntimeException | Error e) {
            log.fail(e);
            log.checkAlive();
        }
    }

    boolean hasUncommitted() {
        return log.hasStaged();
    }

    /** Closes without waiting for merges. */
    void abandon() {
        merges.stop(Duration.ZERO);
        log.close();
    }

    @Override
    public void close() {
        if (!hasUncommitted()) {
            merges.settle();
        }
        merges.stop(hasUncommitted() ? Duration.ZERO : MERGE_GRACE);
        log.close();
    }
}
