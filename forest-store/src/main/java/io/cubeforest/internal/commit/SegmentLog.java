package io.cubeforest.internal.commit;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The writer's segments in one generation: those that the manifest names, then those staged for the next commit.
 * The writer's thread and the merges share it.
 *
 * <p>The first failure ends it, because after a failed fsync nobody knows what the disk holds. Recovery then trusts
 * the manifest alone.
 */
public final class SegmentLog implements AutoCloseable {
    private static final int USUAL_BYTES_PER_ROW = 32;

    private final Disk disk;
    private final ManifestSlot slot;
    private final Template template;
    private final List<Segment> committed = new ArrayList<>();
    private final List<Segment> staged = new ArrayList<>();
    private volatile Manifest manifest;
    private volatile RetentionCutoff cutoff;
    private volatile @Nullable Throwable failure;

    /** Whether the manifest on disk may name the staged segments. */
    private boolean inDoubt;

    private long bytesWritten;

    private SegmentLog(Disk disk, ManifestSlot slot, Template template, Manifest manifest) {
        this.disk = disk;
        this.slot = slot;
        this.template = template;
        this.manifest = manifest;
        this.cutoff = manifest.retention().today() == null
                ? RetentionCutoff.NONE
                : manifest.retention().cutoff(manifest.cube());
    }

    /** Opens the segments of the slot's manifest, and deletes those of its generation that a crash left behind. */
    public static SegmentLog recover(Disk disk, ManifestSlot slot, Manifest manifest, Template template)
            throws IOException {
        SegmentLog log = new SegmentLog(disk, slot, template, manifest);
        try {
            for (SegmentName name : manifest.segments()) {
                log.committed.add(Segment.open(disk, name, template));
            }
            disk.syncDirectory(); // The last writer may have died between its rename and its sync.
            Generations.deleteSegments(
                    disk,
                    name -> name.generation() == manifest.generation()
                            && !manifest.segments().contains(name));
            return log;
        } catch (IOException | RuntimeException e) {
            log.close();
            throw e;
        }
    }

    public Template template() {
        return template;
    }

    public Manifest manifest() {
        return manifest;
    }

    /** Returns the cutoff of the last commit. */
    public RetentionCutoff cutoff() {
        return cutoff;
    }

    /** Starts the segment of a batch. */
    public SegmentWriter newSegment(int rows) throws IOException {
        return newSegmentOfBytes((long) rows * USUAL_BYTES_PER_ROW);
    }

    /** Starts the segment of a merge. */
    public SegmentWriter newSegment(List<Segment> inputs) throws IOException {
        return newSegmentOfBytes(inputs.stream().mapToLong(Segment::bytes).sum());
    }

    private SegmentWriter newSegmentOfBytes(long expected) throws IOException {
        SegmentName name = new SegmentName(manifest.generation(), SegmentName.randomNumber());
        return new SegmentWriter(disk, name, template, expected);
    }

    /** Returns the committed segments and the staged ones, as two lists. The caller releases each segment. */
    public synchronized List<List<Segment>> retainAll() {
        return Stream.of(committed, staged)
                .map(list -> list.stream().map(Segment::retain).toList())
                .toList();
    }

    public synchronized int size() {
        return committed.size() + staged.size();
    }

    public synchronized long bytesWritten() {
        return bytesWritten;
    }

    /** Returns the cutoff by which a segment's events may be removed: none until it is committed. */
    public synchronized RetentionCutoff cutoffOf(Segment segment) {
        return committed.contains(segment) ? cutoff : RetentionCutoff.NONE;
    }

    public synchronized boolean isCommitted(Segment segment) {
        return committed.contains(segment);
    }

    public synchronized boolean isOldest(Segment segment) {
        return (committed.isEmpty() ? staged : committed).indexOf(segment) == 0;
    }

    /** Returns all segments if every event has expired and nothing is staged, and otherwise none. */
    public synchronized List<Segment> whollyExpired() {
        return staged.isEmpty() && committed.stream().allMatch(cutoff::expiresAllOf)
                ? List.copyOf(committed)
                : List.of();
    }

    public synchronized boolean hasStaged() {
        return !staged.isEmpty();
    }

    /** Takes over the caller's reference to a segment that follows all the others. */
    public synchronized void stage(Segment segment) {
        staged.add(segment);
        bytesWritten += segment.bytes();
    }

    public synchronized void commit(Cube cube, Progress progress, RetentionState retention, List<Erasure> erasures)
            throws IOException {
        List<SegmentName> all = Stream.concat(committed.stream(), staged.stream())
                .map(Segment::name)
                .toList();
        checkAlive();
        inDoubt = true;
        publish(manifest.withSegments(all)
                .with(cube, progress)
                .withRetention(retention)
                .withErasures(erasures)
                .following(manifest));
        cutoff = retention.cutoff(cube);
        inDoubt = false;
        committed.addAll(staged);
        staged.clear();
    }

    /** Puts a merged segment in place of its inputs, and takes over the caller's reference to it. */
    public void replace(List<Segment> inputs, Segment merged) throws IOException {
        try {
            new MappedReadGuard(inputs).confirm(); // Or rubbish would get a right checksum.
        } catch (RuntimeException e) {
            merged.release();
            throw e;
        }
        splice(inputs, List.of(merged));
    }

    /** Takes out adjacent segments whose events have all expired, and whose members no other segment needs. */
    public void remove(List<Segment> expired) throws IOException {
        splice(expired, List.of());
    }

    /** Releases and deletes segments that were never staged. */
    public void discard(List<Segment> scratch) throws IOException {
        synchronized (this) {
            bytesWritten += scratch.stream().mapToLong(Segment::bytes).sum();
        }
        scratch.forEach(Segment::release);
        for (Segment segment : scratch) {
            disk.delete(segment.name().file());
        }
    }

    private void splice(List<Segment> inputs, List<Segment> outputs) throws IOException {
        synchronized (this) {
            boolean published = committed.contains(inputs.get(0));
            List<Segment> list = published ? committed : staged;
            int from = list.indexOf(inputs.get(0));
            list.subList(from, from + inputs.size()).clear();
            list.addAll(from, outputs);
            bytesWritten += outputs.stream().mapToLong(Segment::bytes).sum();
            inputs.forEach(Segment::release);
            checkAlive();
            if (published) {
                publish(manifest.withSegments(
                        committed.stream().map(Segment::name).toList()));
            }
        }
        // Deleting a large file is slow, and commits need not wait for it.
        for (Segment input : inputs) {
            disk.delete(input.name().file());
        }
    }

    private void publish(Manifest next) throws IOException {
        try {
            slot.publish(disk, next);
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
            throw e;
        }
        manifest = next;
    }

    /** Ends the log, keeping the first cause. */
    public synchronized void fail(Throwable cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    /** Throws the failure that ended the log, if one has. */
    public void checkAlive() {
        Throwable cause = failure;
        if (cause instanceof IOException io) {
            throw StorageErrors.io("write the store in " + disk.describe(""), io);
        } else if (cause instanceof CubeforestException known) {
            throw new CubeforestException(known.kind(), String.valueOf(known.getMessage()), known);
        } else if (cause != null) {
            throw new CubeforestException(
                    CubeforestException.Kind.IO, "the writer of " + disk.describe("") + " failed: " + cause, cause);
        }
    }

    /** Drops the staged segments and unmaps all. No merge may be running. */
    @Override
    public synchronized void close() {
        for (Segment segment : inDoubt ? List.<Segment>of() : staged) {
            try {
                disk.delete(segment.name().file());
            } catch (IOException expected) {
                // The next writer deletes it.
            }
        }
        Stream.concat(committed.stream(), staged.stream()).forEach(Segment::release);
        committed.clear();
        staged.clear();
        fail(new IllegalStateException("it is closed"));
    }
}
