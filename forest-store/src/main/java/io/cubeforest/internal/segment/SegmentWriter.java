package io.cubeforest.internal.segment;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.dictionary.SegmentDictionary;
import io.cubeforest.internal.disk.CheckedOutput;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.FormatVersion;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes a segment from start to end. Different nodes, levels and dimensions may be added from different threads.
 * Closing it before {@link #finish} deletes the file.
 */
public final class SegmentWriter implements Closeable {
    private final Disk disk;
    private final SegmentName name;
    private final Template template;
    private final CheckedOutput out;
    private final RunWriter[] runs;
    private final SegmentDictionary.Extent[] members;
    private final TimeRange[] times;
    private @Nullable EventWriter events;
    private long[] changes = {};
    private boolean finished;

    /** Writes one level's members. */
    public interface MemberSource {
        SegmentDictionary.Extent write(CheckedOutput out) throws IOException;
    }

    public SegmentWriter(Disk disk, SegmentName name, Template template, long expectedBytes) throws IOException {
        CellLayout layout = new CellLayout(template.cube());
        Disk.Output created = disk.create(name.file());
        created.expect(expectedBytes);
        CheckedOutput file = new CheckedOutput(created, name.id(), FormatVersion.of(template.cube()));
        this.disk = disk;
        this.name = name;
        this.template = template;
        this.out = file;
        this.runs = template.nodes().stream()
                .map(node -> new RunWriter(file, node.children().size(), layout))
                .toArray(RunWriter[]::new);
        this.members = new SegmentDictionary.Extent[template.cube().levels().size()];
        this.times = new TimeRange[template.cube().dimensions().size()];
        Arrays.fill(members, SegmentDictionary.Extent.EMPTY);
        Arrays.fill(times, TimeRange.EMPTY);
    }

    /** Returns the number of entries that a node has so far. */
    public long size(Node node) {
        return runs[node.id()].size();
    }

    public void append(Node node, EntryBuffer entries) throws IOException {
        runs[node.id()].append(entries);
    }

    /** Returns the writer of the events, for a cube that keeps them. One thread uses it. */
    public EventWriter events() {
        if (events == null) {
            events = new EventWriter(out, new EventLayout(template.cube()));
        }
        return events;
    }

    public void addMembers(Level level, MemberSource source) throws IOException {
        synchronized (out) {
            members[level.index()] = source.write(out);
        }
    }

    public void addTimes(Dimension dimension, TimeRange extent) {
        times[dimension.index()] = times[dimension.index()].union(extent);
    }

    /** Writes the {@link StoredChanges}, as a cube that takes changes needs. */
    public void addChanges(
            long endSequence, long added, StoredChanges.Records removals, StoredChanges.Records tombstones)
            throws IOException {
        synchronized (out) {
            changes = StoredChanges.write(out, endSequence, added, removals, tombstones);
        }
    }

    /** Writes the directory, syncs the file and opens it. The file's name is not yet durable. */
    public Segment finish() throws IOException {
        BlockBuffer buffer = new BlockBuffer();
        for (RunWriter run : runs) {
            run.finish(buffer);
        }
        if (events != null) {
            events.finish();
        }
        long directory = out.position();
        out.writeInt(runs.length);
        for (TimeRange extent : times) {
            out.writeInt(extent.first());
            out.writeInt(extent.last());
        }
        for (SegmentDictionary.Extent extent : members) {
            extent.write(out);
        }
        for (RunWriter run : runs) {
            run.writeExtent();
        }
        if (template.cube().takesChanges()) {
            for (long field : changes) {
                out.writeLong(field);
            }
            out.writeLong(events == null ? 0 : events.rows());
        }
        if (events != null) {
            events.writeExtent();
        }
        out.finish(directory);
        Segment segment = Segment.open(disk, name, template);
        finished = true;
        return segment;
    }

    @Override
    public void close() throws IOException {
        try {
            out.close();
        } finally {
            if (!finished) {
                disk.delete(name.file());
            }
        }
    }
}
