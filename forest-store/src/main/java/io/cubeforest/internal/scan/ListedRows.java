package io.cubeforest.internal.scan;

import io.cubeforest.internal.disk.Prefetcher;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.StoredEvents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Rows that {@link RowIndex}es list. Each may lie in a block of its own, where every column is a cache miss, so those of
 * the next few blocks are fetched together.
 */
final class ListedRows implements RowFinder.Slice {
    private static final int FULL_ROWS = 256;
    private static final int PREFETCHED_BLOCKS = 16;
    private static final int PREFETCHED_COLUMNS_MAX = 6;

    private final int[] columns;
    private final List<Part> parts = new ArrayList<>();
    private int count;
    private final Prefetcher prefetcher = new Prefetcher();

    /** Some positions in the index of the stripe that starts with a block. */
    private record Part(StoredEvents events, int firstBlock, RowIndex index, RangeSet positions) {}

    /** The rows from one place up to another, which are all in one block. */
    private record Block(StoredEvents events, int number, int from, int to) {}

    /** {@code columns} are those worth fetching. */
    ListedRows(List<Integer> columns) {
        this.columns = new int[Math.min(PREFETCHED_COLUMNS_MAX, columns.size())];
        Arrays.setAll(this.columns, columns::get);
    }

    boolean hasRoom() {
        return count < FULL_ROWS;
    }

    void add(StoredEvents events, int firstBlock, RowIndex index, RangeSet positions) {
        parts.add(new Part(events, firstBlock, index, positions));
        count += (int) positions.count(0, Integer.MAX_VALUE);
    }

    @Override
    public void visit(Selection selection, RowFilter filter, boolean backwards, Runnable action) {
        int[] rows = new int[count];
        List<Block> blocks = new ArrayList<>();
        int filled = 0;
        for (Part part : parts) {
            filled = read(part, rows, filled, blocks);
        }
        if (backwards) {
            Collections.reverse(blocks);
        }
        for (int i = 0; i < blocks.size(); i++) {
            if (i % PREFETCHED_BLOCKS == 0) {
                prefetch(blocks, i, Math.min(blocks.size(), i + PREFETCHED_BLOCKS), rows, selection.block);
            }
            Block block = blocks.get(i);
            selection.block.open(block.events, block.number);
            selection.count = 0;
            for (int at = block.from; at < block.to; at++) {
                selection.add(rows[at] & (EventLayout.BLOCK_ROWS - 1));
            }
            action.run();
        }
    }

    /** Puts a part's rows in order from a place on, notes their blocks, and returns where they end. */
    private static int read(Part part, int[] rows, int first, List<Block> blocks) {
        RangeSet positions = part.positions;
        int end = first;
        boolean ascending = true;
        for (int range = 0; range < positions.size(); range++) {
            for (int position = positions.start(range); position < positions.end(range); position++, end++) {
                rows[end] = part.index.row(position);
                ascending &= end == first || rows[end] > rows[end - 1];
            }
        }
        if (!ascending) {
            Arrays.sort(rows, first, end);
        }
        for (int from = first, to = first; from < end; from = to) {
            int block = rows[from] >>> EventLayout.BLOCK_BITS;
            while (to < end && rows[to] >>> EventLayout.BLOCK_BITS == block) {
                to++;
            }
            blocks.add(new Block(part.events, part.firstBlock + block, from, to));
        }
        return end;
    }

    private void prefetch(List<Block> blocks, int from, int to, int[] rows, EventCursor cursor) {
        for (int i = from; i < to; i++) {
            cursor.open(blocks.get(i).events, blocks.get(i).number);
            for (int column : columns) {
                cursor.prefetchHeader(column, prefetcher);
            }
        }
        prefetcher.fetch();
        for (int i = from; i < to; i++) {
            Block block = blocks.get(i);
            cursor.open(block.events, block.number);
            for (int column : columns) {
                cursor.prefetch(column, rows[block.from] & (EventLayout.BLOCK_ROWS - 1), prefetcher);
            }
        }
        prefetcher.fetch();
    }
}
