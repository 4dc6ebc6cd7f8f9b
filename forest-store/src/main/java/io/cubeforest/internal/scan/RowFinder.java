package io.cubeforest.internal.scan;

import io.cubeforest.internal.disk.Prefetcher;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.StoredEvents;
import java.util.ArrayList;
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
    private final List<Integer> columns;
    private final Prefetcher prefetcher = new Prefetcher();
    private @Nullable MemberFilter leading;
    private @Nullable MemberFilter selective;
    private long scannedRows;
    private long listedRows;
    private boolean usesIndex;

    /** {@code read} are columns that are surely read for each row that passes. */
    RowFinder(Forest forest, RowFilter filter, List<Integer> read) {
        this.columns = new ArrayList<>(read);
        for (RowFilter conjunct : filter instanceof RowFilter.All all ? all.operands() : List.of(filter)) {
            if (conjunct instanceof MemberFilter members) {
                columns.add(members.column());
            }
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
        List<Stripe> stripes = new ArrayList<>();
        forest.segments().forEach(segment -> addStripes(segment.storedEvents(), stripes));
        if (selective != null) {
            prefetch(stripes, selective.first());
        }
        stripes.forEach(this::add);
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

    /** The blocks of a stripe that the leading column leaves, and the stripe's index of the selective column. */
    private record Stripe(
            StoredEvents events, int from, int to, @Nullable RowIndex index) {}

    private void addStripes(StoredEvents events, List<Stripe> stripes) {
        int end = leading == null ? events.blocks() : events.firstBlockFrom(leading.end());
        for (int from = leading == null ? 0 : events.firstBlockReaching(leading.first()), to; from < end; from = to) {
            int stripe = from / STRIPE_BLOCKS;
            to = Math.min(end, (stripe + 1) * STRIPE_BLOCKS);
            stripes.add(
                    new Stripe(events, from, to, selective == null ? null : events.index(stripe, selective.column())));
        }
    }

    /** Fetches a key's bucket in all stripes, a step at a time, so that their cache misses overlap. */
    private void prefetch(List<Stripe> stripes, int key) {
        for (Stripe stripe : stripes) {
            if (stripe.index != null) {
                stripe.index.prefetchStart(key, prefetcher);
            }
        }
        prefetcher.fetch();
        for (Stripe stripe : stripes) {
            if (stripe.index != null) {
                stripe.index.prefetchRows(key, stripe.from % STRIPE_BLOCKS * EventLayout.BLOCK_ROWS, prefetcher);
            }
        }
        prefetcher.fetch();
    }

    private void add(Stripe stripe) {
        StoredEvents events = stripe.events;
        long rows = Math.min(events.rows(), (long) stripe.to << EventLayout.BLOCK_BITS)
                - ((long) stripe.from << EventLayout.BLOCK_BITS);
        if (stripe.index == null || !addListed(stripe, stripe.index, rows)) {
            for (int block = stripe.from; block < stripe.to; block += SLICE_BLOCKS) {
                slices.add(new Blocks(events, block, Math.min(stripe.to, block + SLICE_BLOCKS)));
            }
            scannedRows += rows;
        }
    }

    /** Takes the listed rows of some blocks of a stripe, unless they are so many that a scan is quicker. */
    private boolean addListed(Stripe stripe, RowIndex index, long rows) {
        RangeSet keys = Objects.requireNonNull(selective).keys();
        int firstBlock = stripe.from / STRIPE_BLOCKS * STRIPE_BLOCKS;
        int fromRow = (stripe.from - firstBlock) << EventLayout.BLOCK_BITS;
        int toRow = (stripe.to - firstBlock) << EventLayout.BLOCK_BITS;
        RangeSet.Builder found = new RangeSet.Builder();
        for (int range = 0, bucket = 0; range < keys.size(); range++) {
            int last = Math.min(index.buckets() - 1, index.bucket(keys.end(range) - 1));
            for (bucket = Math.max(bucket, index.bucket(keys.start(range))); bucket <= last; bucket++) {
                int start = index.start(bucket);
                int end = index.start(bucket + 1);
                start = leading == null
                        ? start
                        : index.lowerBound(start, end, fromRow, index.guess(start, end, fromRow));
                found.add(start, leading == null ? end : index.lowerBound(start, end, toRow, start));
            }
        }
        RangeSet positions = found.build();
        long count = positions.count(0, Integer.MAX_VALUE);
        if (count * RowIndex.ROW_COST > rows) {
            return false;
        } else if (count > 0) {
            openListing().add(stripe.events, firstBlock, index, positions);
        }
        listedRows += count;
        usesIndex = true;
        return true;
    }

    /** A few rows from each of several stripes make one slice, so that they are fetched together. */
    private ListedRows openListing() {
        if (!slices.isEmpty() && slices.get(slices.size() - 1) instanceof ListedRows last && last.hasRoom()) {
            return last;
        }
        ListedRows added = new ListedRows(columns);
        slices.add(added);
        return added;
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
}
