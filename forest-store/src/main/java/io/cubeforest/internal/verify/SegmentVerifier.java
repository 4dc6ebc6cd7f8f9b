package io.cubeforest.internal.verify;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.dictionary.SegmentDictionary;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.Arrays;

/** Checks every checksum, that each member can be found, and that every parent is the sum of its children. */
public final class SegmentVerifier {
    private static final int CHUNK = 4096;

    private final Forest forest;
    private final Segment segment;
    private final Cells stored;
    private final Cells summed;
    private final Cells children;
    private final long[] ends = new long[CHUNK];
    private final long[] keys = new long[CHUNK];
    private final int[] targets = new int[CHUNK];

    private SegmentVerifier(Forest forest, Segment segment) {
        this.forest = forest;
        this.segment = segment;
        this.stored = new Cells(forest.layout());
        this.summed = new Cells(forest.layout());
        this.children = new Cells(forest.layout());
    }

    /** Throws an error that names the file at the first fault. */
    public static void verify(Forest forest, Segment segment) {
        segment.file().verifyAll();
        SegmentVerifier verifier = new SegmentVerifier(forest, segment);
        forest.cube().levels().forEach(verifier::checkMembers);
        RowIndexVerifier.verify(forest.eventLayout(), segment);
        if (forest.cube().takesChanges()) {
            ChangeVerifier.verify(forest.eventLayout(), segment);
        }
        for (Node parent : forest.template().nodes()) {
            parent.children().forEach(child -> verifier.checkChildren(parent, child));
        }
    }

    private void checkMembers(Level level) {
        MemberDictionary members = forest.members(level);
        SegmentDictionary.Extent extent = segment.members(level).extent();
        int[] parents = new int[level.parents().size()];
        for (int id = extent.firstId(); id < extent.firstId() + extent.size(); id++) {
            byte[] value = members.value(id);
            for (int which = 0; which < parents.length; which++) {
                parents[which] = members.parent(id, which);
            }
            if (members.find(value, parents) != id || !Arrays.equals(value, members.value(members.valueId(id)))) {
                throw segment.file().damaged("member " + id + " of '" + level + "' is not indexed under its value");
            }
        }
    }

    private void checkChildren(Node parent, Node child) {
        RunCursor above = new RunCursor(segment.run(parent));
        long size = segment.run(parent).size();
        for (long first = 0; first < size; first += CHUNK) {
            int count = (int) Math.min(CHUNK, size - first);
            above.readChildEnds(child.childIndex(), first, count, ends, 0);
            long start = above.childStart(child.childIndex(), first);
            boolean tiles = first + count < size
                    ? ends[count - 1] < segment.run(child).size()
                    : ends[count - 1] == segment.run(child).size();
            for (int i = 0; i < count; i++) {
                tiles &= ends[i] > (i == 0 ? start : ends[i - 1]);
            }
            if (!tiles) {
                throw segment.file()
                        .damaged("the entries of " + parent + " do not divide those of " + child + " among them");
            }
            sumChildren(child, start, count);
            stored.clear();
            above.readCells(first, count, stored, forest.layout());
            int differing = stored.mismatch(summed);
            if (differing >= 0) {
                throw segment.file()
                        .damaged("entry %d of %s is not the sum of its children in %s"
                                .formatted(first + differing, parent, child));
            }
        }
    }

    private void sumChildren(Node child, long start, int parents) {
        RunCursor below = new RunCursor(segment.run(child));
        summed.clear();
        summed.extendEmpty(parents);
        int parent = 0;
        long least = forest.firstKey(child.level());
        for (long first = start; first < ends[parents - 1]; first += CHUNK) {
            int count = (int) Math.min(CHUNK, ends[parents - 1] - first);
            below.readKeys(first, count, keys, 0);
            for (int i = 0; i < count; i++) {
                if (first + i == ends[parent]) {
                    parent++;
                    least = forest.firstKey(child.level());
                }
                if (keys[i] < least || keys[i] >= forest.endKey(child.level())) {
                    throw segment.file()
                            .damaged("entry %d of %s is out of order, or names no member".formatted(first + i, child));
                }
                least = keys[i] + 1;
                targets[i] = parent;
            }
            children.clear();
            below.readCells(first, count, children, forest.layout());
            summed.fold(children, targets);
        }
        summed.seal();
    }
}
