package io.cubeforest.internal.segment;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.dictionary.SegmentDictionary;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;

/** A complete, immutable forest over some events. It stays mapped until its last reference is released. */
public final class Segment {
    private final SegmentName name;
    private final CheckedFile file;
    private final TimeRange[] times;
    private final SegmentDictionary[] members;
    private final Run[] runs;
    private final long events;
    private final StoredEvents stored;
    private final AtomicInteger references = new AtomicInteger(1);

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
        this.events = new RunCursor(run(template.total())).count(0);
        this.stored = new StoredEvents(file, at, template.cube().keepsEvents() ? events : 0);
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

    /** Returns how many of the oldest segments hold exactly this many events, unless a merge has blurred that line. */
    public static OptionalInt holding(long events, List<Segment> segments) {
        long held = 0;
        int count = 0;
        while (held < events && count < segments.size()) {
            held += segments.get(count++).events;
        }
        return held == events ? OptionalInt.of(count) : OptionalInt.empty();
    }

    public SegmentDictionary members(Level level) {
        return members[level.index()];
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

    public long events() {
        return events;
    }

    public StoredEvents storedEvents() {
        return stored;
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
