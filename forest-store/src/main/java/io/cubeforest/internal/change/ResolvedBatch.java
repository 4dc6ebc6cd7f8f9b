package io.cubeforest.internal.change;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.ResolvedChanges;
import io.cubeforest.internal.derive.Derivation;
import io.cubeforest.internal.derive.EventRows;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.internal.segment.Tag;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;

/** Fills the rows that a batch becomes: the removals of stored events, and the new events with their tags. */
final class ResolvedBatch {
    /** Reading one stored event takes as long as building this many into a segment. */
    private static final long EVENTS_PER_REMOVAL = 4;

    private final Forest forest;
    private final BatchColumns source;
    private final BatchColumns rows;
    private long nextSequence;

    /** Rows of the batch that have their tags, and wait to be copied together. */
    private int runFrom;

    private int runTo;

    ResolvedBatch(Forest forest, BatchColumns source, BatchColumns rows) {
        this.forest = forest;
        this.source = source;
        this.rows = rows;
        this.nextSequence = StoredChanges.endSequence(forest.segments());
    }

    BatchColumns rows() {
        if (runFrom < runTo) {
            rows.addRange(source, runFrom, runTo);
            runFrom = runTo;
        }
        return rows;
    }

    /** Adds a row for each event, given in the order in which they are stored, that subtracts it. */
    void remove(List<KeyLookup.Match> events) throws IOException {
        // Each costs several cache misses, so threads share them.
        ParallelRunner runner = ParallelRunner.of(ForkJoinPool.commonPool(), events.size() * EVENTS_PER_REMOVAL);
        List<BatchColumns> parts = IntStream.range(0, runner.workers())
                .mapToObj(part -> part == 0 ? rows() : new BatchColumns(forest.cube()))
                .toList();
        Derivation same = Derivation.same(forest.template());
        runner.share(IntStream.range(0, parts.size()).boxed().toList(), (worker, part) -> {
            read(
                    new EventRows(forest, same, parts.get(part), () -> {}),
                    events.subList(events.size() * part / parts.size(), events.size() * (part + 1) / parts.size()));
            CheckedFile.confirmReads(
                    forest.segments().stream().map(Segment::file).toList());
        });
        for (BatchColumns part : parts.subList(1, parts.size())) {
            if (part.size() > 0) {
                rows.addRange(part, 0, part.size());
                rows.resolved().removeAll(part.resolved());
            }
        }
    }

    private static void read(EventRows reader, List<KeyLookup.Match> events) {
        int[] blockRows = new int[Math.min(events.size(), EventLayout.BLOCK_ROWS)];
        for (int from = 0, count; from < events.size(); from += count) {
            KeyLookup.Match first = events.get(from);
            long block = first.row() >>> EventLayout.BLOCK_BITS;
            for (count = 0; from + count < events.size(); count++) {
                KeyLookup.Match event = events.get(from + count);
                if (event.events() != first.events() || event.row() >>> EventLayout.BLOCK_BITS != block) {
                    break;
                }
                blockRows[count] = (int) event.row() & (EventLayout.BLOCK_ROWS - 1);
            }
            reader.remove(first.events(), (int) block, blockRows, count);
        }
    }

    /** Adds a row of the batch as it is. */
    void add(int row, long keyHigh, long keyLow, int partition, long offset) {
        if (row != runTo) {
            rows();
            runFrom = row;
        }
        setTags(rows.size() + row - runFrom, keyHigh, keyLow, partition, offset);
        runTo = row + 1;
    }

    /** Adds a row whose values have been set in the {@link #rows}, with the measures of a row of the batch. */
    void addEdited(int row, long keyHigh, long keyLow, int partition, long offset) {
        setTags(rows.size(), keyHigh, keyLow, partition, offset);
        rows.addKeys();
        rows.cells().addCopy(source.cells(), row, source.cube().measures());
    }

    private void setTags(int at, long keyHigh, long keyLow, int partition, long offset) {
        ResolvedChanges tags = rows.resolved();
        tags.setTag(at, Tag.KEY_HIGH, keyHigh);
        tags.setTag(at, Tag.KEY_LOW, keyLow);
        tags.setTag(at, Tag.SEQUENCE, nextSequence++);
        tags.setTag(at, Tag.PARTITION, partition);
        tags.setTag(at, Tag.OFFSET, offset);
    }

    void addTombstone(long keyHigh, long keyLow, int partition, long offset) {
        rows.resolved().addTombstone(new long[] {keyHigh, keyLow, nextSequence++, partition, offset});
    }

    void finish() {
        rows().resolved().endAt(nextSequence + 1);
    }
}
