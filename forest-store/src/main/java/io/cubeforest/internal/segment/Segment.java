package io.cubeforest.internal.segment;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.dictionary.SegmentDictionary;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/** A complete, immutable forest over some events. It stays mapped until its last reference is released. */
public final class Segment {
    private final SegmentName name;
    private final CheckedFile file;
    private final TimeRange[] times;
    private final SegmentDictionary[] members;
    private final Run[] runs;
    private final long events;
    private final StoredEvents stored;
    private final StoredChanges changes;
    private final AtomicInteger references = new AtomicInteger(1);
    private volatile Retained lastCounted = new Retained(RetentionCutoff.NONE, 0);

    private record Retained(RetentionCutoff cutoff, long events) {}

    private Segment(SegmentName name, CheckedFile file, Template template) {
        this.name = name;
        this.file = file;
        this.times = new TimeRange[template.cube().dimensions().size()];
        this.members = new SegmentDictionary[template.cube().levels().size()];
        this.runs = new Run[template.nodes().size()];
        long at = file.rootOffset();
        if (file.getInt(at) != runs.length) {
            throw file.damaged("it has " + file.getInt(at) + " nodes, and the store's forest has " + runs.length);
        }
        at += Integer.BYTES;
        for (int dimension = 0; dimension < times.length; dimension++, at += 2 * Integer.BYTES) {
            times[dimension] = new TimeRange(file.getInt(at), file.getInt(at + Integer.BYTES));
        }
        for (Level level : template.cube().levels()) {
            members[level.index()] =
                    new SegmentDictionary(file, at, level.parents().size());
            at += SegmentDictionary.EXTENT_BYTES;
        }
        for (Node node : template.nodes()) {
            runs[node.id()] = new Run(file, at, node.children().size());
            at += runs[node.id()].extentBytes();
        }
        this.events = hasEntries() ? new RunCursor(run(template.total())).count(0) : 0;
        int keyColumns = new EventLayout(template.cube()).keyLevels().size();
        if (template.cube().takesChanges()) {
            this.changes = StoredChanges.read(file, at);
            at += StoredChanges.EXTENT_BYTES;
            this.stored = new StoredEvents(file, at + Long.BYTES, file.getLong(at), keyColumns);
        } else {
            this.changes = StoredChanges.none(file);
            this.stored = new StoredEvents(file, at, template.cube().keepsEvents() ? events : 0, keyColumns);
        }
    }

    /** Opens a segment, with one reference that the caller owns. */
    public static Segment open(Disk disk, SegmentName name, Template template) throws IOException {
        CheckedFile file = CheckedFile.open(disk, name.file(), name.id());
        try {
            return new Segment(name, file, template);
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** Returns a level's members over all of a store's segments, given oldest first. */
    public static MemberDictionary members(List<Segment> segments, Level level) {
        return new MemberDictionary(
                segments.stream().map(segment -> segment.members(level)).toList());
    }

    public SegmentDictionary members(Level level) {
        return members[level.index()];
    }

    /** Returns the size of the members that it introduced. */
    public long memberBytes() {
        return Arrays.stream(members).mapToLong(SegmentDictionary::bytes).sum();
    }

    public SegmentName name() {
        return name;
    }

    public CheckedFile file() {
        return file;
    }

    public long bytes() {
        return file.length();
    }

    public Run run(Node node) {
        return runs[node.id()];
    }

    /** Tells whether it has any entry. Only one that just carries tombstones or members does not. */
    public boolean hasEntries() {
        return runs[0].size() > 0;
    }

    /** Returns roughly how many events reading it is like, which is at least 1. */
    public long weight() {
        return Math.max(1, Math.max(Math.abs(events), changes.added()));
    }

    public StoredChanges changes() {
        return changes;
    }

    /** Returns the events that it adds, less those that it removes. */
    public long events() {
        return events;
    }

    public StoredEvents storedEvents() {
        return stored;
    }

    /** Returns the events that a cutoff keeps. If it passes through the segment they are counted, and remembered. */
    public long eventsSince(RetentionCutoff cutoff, LongSupplier count) {
        if (!cutoff.expiresAnyOf(this)) {
            return events;
        } else if (cutoff.expiresAllOf(this)) {
            return 0;
        }
        Retained counted = lastCounted;
        if (!counted.cutoff().equals(cutoff)) {
            counted = new Retained(cutoff, count.getAsLong());
            lastCounted = counted;
        }
        return counted.events();
    }

    public TimeRange times(int dimension) {
        return times[dimension];
    }

    /** Adds a reference. The caller must already hold one. */
    public Segment retain() {
        references.incrementAndGet();
        return this;
    }

    public void release() {
        if (references.decrementAndGet() == 0) {
            file.close();
        }
    }
}
