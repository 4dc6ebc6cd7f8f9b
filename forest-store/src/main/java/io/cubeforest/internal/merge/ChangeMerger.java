package io.cubeforest.internal.merge;

import io.cubeforest.internal.commit.SegmentLog;
import io.cubeforest.internal.segment.RemovedEvents;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.internal.segment.SortedRecords;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.internal.segment.Tag;
import java.io.IOException;
import java.util.List;
import java.util.function.LongPredicate;

/** Merges the {@link StoredChanges} of segments. */
final class ChangeMerger {
    /** What a merge knows of the segments before its own. */
    enum Scope {
        /** There may be some, so every removal may still be needed. */
        PART,
        /** There are none, so each removal has met its event. */
        OLDEST,
        /** There are none, and no record has been set aside that could come again and bring a deleted key back. */
        OLDEST_WITHOUT_TOMBSTONES
    }

    private ChangeMerger() {}

    /** Takes the tombstones of the segments that are replaced, and the rest from those whose entries are merged. */
    static void merge(List<Segment> replaced, List<Segment> inputs, Scope scope, SegmentWriter out) throws IOException {
        List<SortedRecords> removals =
                inputs.stream().map(input -> input.changes().removals()).toList();
        List<SortedRecords> tombstones =
                replaced.stream().map(input -> input.changes().tombstones()).toList();
        LongPredicate removed = new RemovedEvents(replaced)
                .test(tombstones.stream().mapToLong(SortedRecords::size).sum());
        out.addChanges(
                StoredChanges.endSequence(replaced),
                inputs.stream().mapToLong(input -> input.changes().added()).sum(),
                sink -> SortedRecords.merge(scope == Scope.PART ? removals : List.of(), sink),
                sink -> SortedRecords.merge(
                        scope == Scope.OLDEST_WITHOUT_TOMBSTONES ? List.of() : tombstones, tombstone -> {
                            if (!removed.test(tombstone[Tag.SEQUENCE.position()])) {
                                sink.accept(tombstone);
                            }
                        }));
    }

    /** Returns the scope of a merge that starts at a segment. */
    static Scope scope(SegmentLog log, Segment first) {
        if (!log.isOldest(first)) {
            return Scope.PART;
        }
        boolean keyed = !log.template().cube().source().key().isEmpty();
        return keyed
                        && log.isCommitted(first)
                        && log.manifest().recipe().isEmpty()
                        && log.manifest().progress().rejected() == 0
                ? Scope.OLDEST_WITHOUT_TOMBSTONES
                : Scope.OLDEST;
    }
}
