package io.cubeforest.internal.derive;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RemovedEvents;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SortedRecords;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.template.Node;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;

/**
 * Turns segments into rows of another cube: each stored event, or else each entry of the source node, unless it has
 * expired or been removed. The rows of a cube that takes changes come with their {@link ResolvedChanges}.
 */
public final class RowReader {
    private final Forest forest;
    private final BatchColumns rows;
    private final Runnable afterAdding;
    private final Reader reader;

    private interface Reader {
        void read(Segment segment, EventRows.TagTest wanted, boolean removing);
    }

    /** {@code afterAdding} runs after each row, removal or tombstone that is added, and may empty the rows. */
    public RowReader(Forest forest, Derivation derivation, BatchColumns rows, Runnable afterAdding) {
        long endSequence = StoredChanges.endSequence(forest.segments());
        this.forest = forest;
        this.rows = rows;
        this.afterAdding = () -> {
            rows.resolved().endAt(endSequence);
            afterAdding.run();
        };
        Node source = derivation.source();
        if (source == null) {
            this.reader = new EventRows(forest, derivation, rows, this.afterAdding)::read;
        } else {
            EntryRows entries = new EntryRows(forest, derivation, source, rows, this.afterAdding);
            this.reader = (segment, wanted, removing) -> entries.read(segment, removing);
        }
    }

    public void read(Segment segment) {
        LongPredicate removed = forest.removed().test(segment.storedEvents().rows());
        reader.read(segment, (sequence, partition) -> !removed.test(sequence), false);
    }

    /** Reads what some of the forest's segments, the latest, have done to the store that the others made. */
    public void readFrom(int first) {
        List<Segment> later = forest.segments().subList(first, forest.segments().size());
        RemovedEvents removedSince = new RemovedEvents(later);
        for (Segment segment :
                removedSince.isEmpty() ? List.<Segment>of() : forest.segments().subList(0, first)) {
            LongPredicate removed = removedSince.test(segment.storedEvents().rows());
            reader.read(segment, (sequence, partition) -> removed.test(sequence), true);
            readTombstones(segment, removed, tombstone -> rows.resolved().remove(tombstone[Tag.SEQUENCE.position()]));
        }
        for (Segment segment : later) {
            read(segment);
            readTombstones(
                    segment,
                    forest.removed().test(segment.changes().tombstones().size()).negate(),
                    rows.resolved()::addTombstone);
        }
    }

    /** Reads the removal of all events of some partitions. Only a cube with a key knows them; others lose every event. */
    public void removeAll(IntPredicate partitions) {
        boolean keyed = !forest.cube().source().key().isEmpty();
        for (Segment segment : forest.segments()) {
            LongPredicate removed = forest.removed().test(segment.storedEvents().rows());
            reader.read(
                    segment,
                    (sequence, partition) -> (!keyed || partitions.test(partition)) && !removed.test(sequence),
                    true);
            if (!keyed) {
                readTombstones(
                        segment,
                        removed.negate(),
                        tombstone -> rows.resolved().remove(tombstone[Tag.SEQUENCE.position()]));
            }
        }
    }

    private void readTombstones(Segment segment, LongPredicate wanted, Consumer<long[]> sink) {
        SortedRecords tombstones = segment.changes().tombstones();
        for (long i = 0; i < tombstones.size(); i++) {
            if (wanted.test(tombstones.get(i, Tag.SEQUENCE.position()))) {
                sink.accept(tombstones.read(i));
                afterAdding.run();
            }
        }
    }
}
