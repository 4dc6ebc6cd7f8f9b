package io.cubeforest.query;

import io.cubeforest.internal.values.HeapSizes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The first rows in some order, up to a capacity. Once full it is a heap with the worst row on top. */
final class TopRows {
    private record Entry(List<@Nullable Object> keys, List<@Nullable Object> values) {
        long heapBytes() {
            return HeapSizes.row(keys) + HeapSizes.row(values);
        }
    }

    private final List<SortKey> order;
    private final long capacity;
    private final BudgetTracker tracker;
    private final List<Entry> rows = new ArrayList<>();
    private final PriorityQueue<Entry> worstFirst = new PriorityQueue<>((a, b) -> compare(b, a));

    TopRows(List<SortKey> order, long capacity, BudgetTracker tracker) {
        this.order = order;
        this.capacity = capacity;
        this.tracker = tracker;
    }

    int size() {
        return rows.size() + worstFirst.size();
    }

    /** Tells whether a group would be kept. It reads keys only until one decides, so most groups are never decoded. */
    boolean admits(GroupCursor group) {
        Entry worst = worstFirst.peek();
        if (worst == null) {
            return capacity > 0;
        }
        for (int i = 0; i < order.size(); i++) {
            SortKey key = order.get(i);
            int side = key.compare(key.term().read(group), worst.keys().get(i));
            if (side != 0) {
                return side < 0;
            }
        }
        return false;
    }

    /** Returns a number below the worst row's first key, which descends, once no row that is worse can get in. */
    double floor() {
        Entry worst = worstFirst.peek();
        if (worst == null) {
            return Double.NEGATIVE_INFINITY;
        } else if (worst.keys().get(0) instanceof Number total) {
            return Math.nextDown(total.doubleValue());
        }
        return order.get(0).nulls() == Query.Nulls.FIRST ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }

    /** Adds a group that {@link #admits} let in. */
    void add(GroupCursor group, List<@Nullable Object> values) {
        @Nullable Object[] keys = new Object[order.size()];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = order.get(i).term().read(group);
        }
        Entry row = new Entry(Arrays.asList(keys), values);
        if (!worstFirst.isEmpty()) {
            tracker.keep(row.heapBytes() - worstFirst.remove().heapBytes());
            worstFirst.add(row);
            return;
        }
        tracker.keep(row.heapBytes());
        rows.add(row);
        if (rows.size() == capacity) {
            worstFirst.addAll(rows);
            rows.clear();
        }
    }

    /** Hands over the rows in order, and forgets them. */
    void drainTo(Consumer<List<@Nullable Object>> sink) {
        rows.addAll(worstFirst);
        worstFirst.clear();
        rows.sort(this::compare);
        for (Entry row : rows) {
            tracker.keep(-row.heapBytes());
            tracker.work(row.values().size());
            sink.accept(row.values());
        }
        rows.clear();
    }

    private int compare(Entry left, Entry right) {
        tracker.work(1);
        for (int i = 0; i < order.size(); i++) {
            int side = order.get(i).compare(left.keys().get(i), right.keys().get(i));
            if (side != 0) {
                return side;
            }
        }
        return 0;
    }
}
