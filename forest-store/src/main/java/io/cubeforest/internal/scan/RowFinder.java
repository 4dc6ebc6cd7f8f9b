package io.cubeforest.internal.scan;

import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.StoredEvents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that a filter may pass, in slices that threads can share. The leading column narrows each segment to a
 * range of blocks. Within that, a member that has few events is read from its {@link RowIndex}, and any other by a scan.
 */
final class RowFinder {
    /** A filter with more keys is not looked up. */
    private static final int KEYS_MAX = 1024;

    private static final int SLICE_BLOCKS = 16;
    private static final int STRIPE_BLOCKS = RowIndex.STRIPE_ROWS / EventLayout.BLOCK_ROWS;

    /** Some rows of one segment. */
    interface Slice {
        /** Selects the rows of each block in turn, and runs an action. */
        void visit(Selection selection, RowFilter filter, boolean backwards, Runnable action);
    }

    private final List<Slice> slices = new ArrayList<>();
    private @Nullable MemberFilter leading;
    private @Nullable MemberFilter selective;
    private long scannedRows;
    private long listedRows;
    private boolean usesIndex;

    RowFinder(Forest forest, RowFilter filter) {
        for (RowFilter conjunct : filter instanceof RowFilter.All all ? all.operands() : List.of(filter)) {
            if (conjunct instanceof RowFilter.Any any && any.operands().isEmpty()) {
                return;
            } else if (conjunct instanceof MemberFilter members && members.isLeading()) {
                leading = members;
            } else if (conjunct instanceof MemberFilter members
                    && selective == null
                    && members.keys().count(0, Integer.MAX_VALUE) <= KEYS_MAX) {
                selective = members;
            }
        }
        forest.segments().forEach(segment -> add(segment.storedEvents()));
    }

    List<Slice> slices() {
        return slices;
    }

    /** Returns the most rows that are read. */
    long rows() {
        return scannedRows + listedRows;
    }

    /** Returns the work, in rows of a scan. */
    long cost() {
        return scannedRows + RowIndex.ROW_COST * listedRows;
    }

    /** Returns the column whose index is read, or -1. */
    int indexedColumn() {
        return usesIndex && selective != null ? selective.column() : -1;
    }

    private void add(StoredEvents events) {
        int end = leading == null ? events.blocks() : events.firstBlockFrom(leading.end());
        for (int from = leading == null ? 0 : events.firstBlockReaching(leading.first()), to; from < end; from = to) {
            int stripe = from / STRIPE_BLOCKS;
            to = Math.min(end, (stripe + 1) * STRIPE_BLOCKS);
            long rows = Math.min(events.rows(), (long) to << EventLayout.BLOCK_BITS)
                    - ((long) from << EventLayout.BLOCK_BITS);
            RowIndex index = selective == null ? null : events.index(stripe, selective.column());
            if (index == null || !addListed(new Listed(events, index, stripe * STRIPE_BLOCKS), from, to, rows)) {
                for (int block = from; block < to; block += SLICE_BLOCKS) {
                    slices.add(new Blocks(events, block, Math.min(to, block + SLICE_BLOCKS)));
                }
                scannedRows += rows;
            }
        }
    }

    /** Takes the listed rows of some blocks of a stripe, unless they are so many that a scan is quicker. */
    private boolean addListed(Listed listed, int fromBlock, int toBlock, long rows) {
        RangeSet keys = Objects.requireNonNull(selective).keys();
        RowIndex index = listed.index;
        int fromRow = (fromBlock - listed.firstBlock) << EventLayout.BLOCK_BITS;
        int toRow = (toBlock - listed.firstBlock) << EventLayout.BLOCK_BITS;
        for (int range = 0, bucket = 0; range < keys.size(); range++) {
            int last = Math.min(index.buckets() - 1, index.bucket(keys.end(range) - 1));
            for (bucket = Math.max(bucket, index.bucket(keys.start(range))); bucket <= last; bucket++) {
                int start = index.start(bucket);
                int end = index.start(bucket + 1);
                start = leading == null ? start : index.lowerBound(start, end, fromRow);
                listed.add(start, leading == null ? end : index.lowerBound(start, end, toRow));
            }
        }
        if ((long) listed.count * RowIndex.ROW_COST > rows) {
            return false;
        } else if (listed.count > 0) {
            slices.add(listed);
        }
        listedRows += listed.count;
        usesIndex = true;
        return true;
    }

    private record Blocks(StoredEvents events, int from, int to) implements Slice {
        @Override
        public void visit(Selection selection, RowFilter filter, boolean backwards, Runnable action) {
            for (int i = 0; i < to - from; i++) {
                selection.block.open(events, backwards ? to - 1 - i : from + i);
                if (filter.mayMatch(selection.block)) {
                    selection.selectRange(0, selection.block.rows());
                    action.run();
                }
            }
        }
    }

    /** Ranges of positions in one stripe's index. */
    private static final class Listed implements Slice {
        final StoredEvents events;
        final RowIndex index;
        final int firstBlock;
        int count;
        private int[] bounds = new int[2];
        private int length;

        Listed(StoredEvents events, RowIndex index, int firstBlock) {
            this.events = events;
            this.index = index;
            this.firstBlock = firstBlock;
        }

        void add(int from, int to) {
            if (from < to) {
                bounds = length < bounds.length ? bounds : Arrays.copyOf(bounds, 2 * length);
                bounds[length++] = from;
                bounds[length++] = to;
                count += to - from;
            }
        }

        @Override
        public void visit(Selection selection, RowFilter filter, boolean backwards, Runnable action) {
            int[] rows = new int[count];
            for (int i = 0, at = 0; i < length; i += 2) {
                for (int position = bounds[i]; position < bounds[i + 1]; position++) {
                    rows[at++] = index.row(position);
                }
            }
            if (length > 2) {
                Arrays.sort(rows);
            }
            for (int at = 0; at < count; ) {
                int block = rows[at] >>> EventLayout.BLOCK_BITS;
                selection.block.open(events, firstBlock + block);
                selection.count = 0;
                while (at < count && rows[at] >>> EventLayout.BLOCK_BITS == block) {
                    selection.add(rows[at++] & (EventLayout.BLOCK_ROWS - 1));
                }
                action.run();
            }
        }
    }
}
