package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.descent.RetainedEvents;
import io.cubeforest.internal.descent.RollupReader;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.scan.EventScan;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.verify.EventVerifier;
import io.cubeforest.internal.verify.SegmentVerifier;
import io.cubeforest.internal.workload.Shapes;
import io.cubeforest.internal.workload.WorkloadRecorder;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Scan;
import io.cubeforest.query.ScanSource;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import io.cubeforest.tuning.Question;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A store as of one commit, unchanged by later commits and merges. Any thread may use it. Close it soon, since it
 * keeps merged-away files on the disk.
 */
public final class Snapshot implements ScanSource, AutoCloseable {
    private final SegmentSet version;
    private final @Nullable WorkloadRecorder recorder;
    private final AtomicBoolean closed = new AtomicBoolean();

    /** Takes over one reference. */
    Snapshot(SegmentSet version, @Nullable WorkloadRecorder recorder) {
        this.version = version;
        this.recorder = recorder;
    }

    SegmentSet version() {
        return version;
    }

    /** Returns the number of events, without those that have expired. */
    public long events() {
        return eventsSince(version.forest().cutoff());
    }

    long eventsSince(RetentionCutoff cutoff) {
        Forest forest = version.forest();
        return cutoff.keepsAll()
                ? forest.segments().stream().mapToLong(Segment::events).sum()
                : whileMapped(() -> RetainedEvents.total(template(), forest.segments(), cutoff));
    }

    /** Returns the first day that the cube's retention kept at this commit. No read sees an earlier event. */
    public Optional<LocalDate> retainedSince() {
        RetentionCutoff cutoff = version.manifest().retention().cutoff(cube());
        return cutoff.keepsAll() ? Optional.empty() : Optional.of(cutoff.day());
    }

    /** Returns how many of the accepted events were never stored, being past the retention when they came. */
    public long expiredOnArrival() {
        return version.manifest().retention().expiredOnArrival();
    }

    /**
     * Checks every byte's checksum, that every parent is the sum of its children, and that any kept events add up to
     * the forest. An error names the file where it can.
     */
    public void verify() {
        readMapped(() -> {
            Forest forest = version.forest().withExpired();
            forest.segments().forEach(segment -> SegmentVerifier.verify(forest, segment));
            if (cube().keepsEvents()) {
                // The removal of an expired event takes nothing from the forest, where it is hidden already.
                EventVerifier.verify(cube().takesChanges() ? version.forest() : forest);
            }
        });
    }

    /** Returns the number of the commit, which only grows. */
    public long id() {
        return version.manifest().snapshot();
    }

    public Instant committedAt() {
        return Instant.ofEpochMilli(version.manifest().committedAtMillis());
    }

    public Progress progress() {
        return version.manifest().progress();
    }

    /** Returns the erasures, oldest first. */
    public List<Erasure> erasures() {
        return version.manifest().erasures();
    }

    @Override
    public Cube cube() {
        return version.forest().cube();
    }

    public Template template() {
        return version.forest().template();
    }

    public int segments() {
        return version.forest().segments().size();
    }

    /** Returns the size of the segments' files. */
    public long bytes() {
        return version.forest().segments().stream().mapToLong(Segment::bytes).sum();
    }

    /** Returns how much of {@link #bytes()} the kept events take, with their indexes: all but the forest and the members. */
    public long eventBytes() {
        return !cube().keepsEvents()
                ? 0
                : bytes()
                        - template().nodes().stream().mapToLong(this::bytes).sum()
                        - version.forest().segments().stream()
                                .mapToLong(Segment::memberBytes)
                                .sum();
    }

    /** Returns the size of a node's entries over all segments. */
    public long bytes(Node node) {
        return version.forest().segments().stream()
                .mapToLong(segment -> segment.run(node).bytes())
                .sum();
    }

    /** Returns a node's entries, counting one that is in several segments once for each. */
    public long entries(Node node) {
        return version.forest().entries(node);
    }

    /**
     * Returns the number of a level's members. For a time level, that is all from the first event to the last. Like
     * {@link #entries} and {@link #bytes()}, it counts what has expired and is still stored.
     */
    public long members(Level level) {
        return version.forest().endKey(level) - (long) version.forest().firstKey(level);
    }

    @Override
    public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
        return rollUp(rollup, ReadHints.all(rollup.measures()), budget, sink);
    }

    @Override
    public ReadCounts rollUp(Rollup rollup, ReadHints hints, Budget budget, Consumer<Groups> sink) {
        return whileMapped(() -> {
            boolean[] confirmed = {false};
            long start = recorder == null ? 0 : System.nanoTime();
            RollupReader reader =
                    new RollupReader(version.forest(), rollup, hints, budget, RollupReader.Source.CHEAPEST);
            ReadCounts counts = reader.read(groups -> {
                version.reads().confirm();
                sink.accept(groups);
                confirmed[0] = rollup.groupBy().isEmpty(); // Otherwise the sink has read values from the files.
            });
            if (!confirmed[0]) {
                version.reads().confirm();
            }
            record(
                    start,
                    reader.isPoint(),
                    (count, micros) ->
                            Shapes.ofRollup(version.forest(), rollup.groupBy(), reader.condition(), count, micros));
            return counts;
        });
    }

    /**
     * Keeps groups that this snapshot is delivering, and returns what delivers them again for as long as it is open. They
     * stay on the heap meanwhile, and suit one thread at a time.
     */
    public Optional<Consumer<Consumer<Groups>>> keep(Groups groups) {
        if (!(groups instanceof Passes.Keepable keepable)) {
            return Optional.empty();
        }
        keepable.keep();
        return Optional.of(sink -> readMapped(() -> sink.accept(groups)));
    }

    @Override
    public List<PathChoice> explain(Rollup rollup, Budget budget) {
        return explain(rollup, ReadHints.all(rollup.measures()), budget);
    }

    @Override
    public List<PathChoice> explain(Rollup rollup, ReadHints hints, Budget budget) {
        return whileMapped(() -> {
            List<PathChoice> paths =
                    new RollupReader(version.forest(), rollup, hints, budget, RollupReader.Source.CHEAPEST).explain();
            version.reads().confirm();
            return paths;
        });
    }

    @Override
    public ReadCounts scan(Scan scan, Budget budget, Consumer<Groups> sink) {
        return whileMapped(() -> {
            long start = System.nanoTime();
            ReadCounts counts = EventScan.of(version.forest(), scan, budget).read(groups -> {
                version.reads().confirm();
                sink.accept(groups);
            });
            version.reads().confirm();
            record(start, false, (count, micros) -> Shapes.ofScan(cube(), scan, count, micros));
            return counts;
        });
    }

    private interface Description {
        Question of(double count, double micros);
    }

    /** For a read that is surely quick, even looking at the clock counts. */
    private void record(long startNanos, boolean quick, Description description) {
        if (recorder != null) {
            int weight = recorder.weight(quick ? 0 : System.nanoTime() - startNanos);
            if (weight > 0) {
                recorder.add(description.of(weight, Math.max(1, System.nanoTime() - startNanos) / 1e3));
            }
        }
    }

    @Override
    public List<PathChoice> explainScan(Scan scan, Budget budget) {
        return whileMapped(() -> {
            List<PathChoice> paths =
                    EventScan.of(version.forest(), scan, budget).explain();
            version.reads().confirm();
            return paths;
        });
    }

    /** Work on the mapped segments. */
    interface Reading<T, E extends Exception> {
        T run() throws E;
    }

    /** Work on the mapped segments that has no result. */
    interface Visit<E extends Exception> {
        void run() throws E;
    }

    <E extends Exception> void readMapped(Visit<E> visit) throws E {
        whileMapped(() -> {
            visit.run();
            version.reads().confirm();
            return this;
        });
    }

    /** Holds a reference of its own, so that closing on another thread cannot unmap what is being read. */
    <T, E extends Exception> T whileMapped(Reading<T, E> reading) throws E {
        if (closed.get() || !version.tryRetain()) {
            throw new IllegalStateException("the snapshot is closed");
        }
        try {
            try {
                return reading.run();
            } catch (RuntimeException e) {
                version.reads().blame(e);
                throw e;
            }
        } catch (InternalError e) {
            // Java may raise this only while the exception that the rubbish caused is being handled.
            version.reads().blame(e);
            throw e;
        } finally {
            version.release();
        }
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            version.release();
        }
    }
}
