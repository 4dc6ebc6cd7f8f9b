package io.cubeforest.query;

import io.cubeforest.internal.group.SortableGroups;
import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.rollup.Groups;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns groups into rows, and applies HAVING, DISTINCT, ORDER BY, OFFSET and LIMIT. */
final class RowOutput {
    /** The heap to allow for each value of groups that sort themselves, which no one counts. */
    private static final int SORTED_GROUP_BYTES = 2048;

    private static final int VALUES_AT_ONCE = 512;

    private final Projection projection;
    private final long offset;
    private final BudgetTracker tracker;
    private final Consumer<List<@Nullable Object>> sink;
    private final Set<List<@Nullable Object>> seen;
    private final long end;
    private final boolean mayStream;
    private @Nullable TopRows sorting;
    private long position;

    RowOutput(QueryPlan plan, BudgetTracker tracker, Consumer<List<@Nullable Object>> sink) {
        Query query = plan.query;
        this.projection = plan.projection;
        this.offset = query.offset;
        this.tracker = tracker;
        this.sink = sink;
        this.seen = projection.dropsRepeats ? new HashSet<>() : Set.of();
        this.end = query.end();
        this.mayStream = query.mayStream();
        this.sorting = projection.order.isEmpty() ? null : new TopRows(projection.order, end, tracker);
    }

    /** Adds the groups of one delivery. */
    void add(Groups groups, GroupCursor group) {
        sortInPlace(groups);
        int size = groups.size();
        if (size > 1 && sorting == null && projection.having == null && !projection.dropsRepeats) {
            addInOrder(groups, (int) Math.max(0, Math.min(size, end - position)), group);
            return;
        }
        for (int index = 0; index < size; index++) {
            tracker.work(projection.stepsPerGroup);
            group.moveTo(groups, index);
            add(group);
        }
    }

    /** Makes rows of the first groups as they come, a column at a time. */
    private void addInOrder(Groups groups, int count, GroupCursor group) {
        Term.Reader[] readers = projection.readers;
        int atOnce = Math.max(1, VALUES_AT_ONCE / projection.stepsPerGroup);
        group.moveTo(groups, 0);
        for (int from = 0; from < count; from += atOnce) {
            @Nullable Object[][] rows = new Object[Math.min(atOnce, count - from)][];
            tracker.work(rows.length * projection.stepsPerGroup);
            for (int i = 0; i < rows.length; i++) {
                rows[i] = new Object[readers.length];
            }
            for (int column = 0; column < readers.length; column++) {
                readers[column].read(group, groups, from, rows, column);
            }
            for (@Nullable Object[] values : rows) {
                emit(new Row(values));
            }
        }
    }

    /** Has groups sort themselves, if they are all that there are, and most of them will be shown. */
    private void sortInPlace(Groups groups) {
        if (sorting != null
                && groups.size() <= Query.NATURAL_ORDER_ROWS_MAX
                && groups.size() / 2 <= end
                && groups.size() <= tracker.budget().memoryBytes() / SORTED_GROUP_BYTES / projection.order.size()
                && groups instanceof SortableGroups sortable
                && projection.isInGroupOrder
                && sortable.sort()) {
            sorting = null;
        }
    }

    void add(GroupCursor group) {
        if (projection.having != null && projection.having.test(group) != Truth.TRUE) {
            return;
        }
        TopRows top = sorting;
        if (top == null ? position >= end : !top.admits(group)) {
            return;
        }
        List<@Nullable Object> row = read(group);
        if (projection.dropsRepeats) {
            if (!seen.add(row)) {
                return;
            }
            tracker.keep(HeapSizes.row(row));
        }
        if (top == null) {
            emit(row);
            return;
        }
        top.add(group, row);
        if (mayStream && (top.size() > Query.NATURAL_ORDER_ROWS_MAX || tracker.isHalfFull())) {
            finish();
        }
    }

    /** Returns a lower bound of the totals that can still get in, where the first sort key is a descending total. */
    double floor() {
        return sorting == null ? Double.NEGATIVE_INFINITY : sorting.floor();
    }

    /** Emits the rows that were held back for sorting. Any that come later are not held. */
    void finish() {
        if (sorting != null) {
            sorting.drainTo(this::emit);
            sorting = null;
        }
    }

    private List<@Nullable Object> read(GroupCursor group) {
        Term.Reader[] readers = projection.readers;
        @Nullable Object[] values = new Object[readers.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = readers[i].read(group);
        }
        return new Row(values);
    }

    private void emit(List<@Nullable Object> row) {
        if (position++ >= offset) {
            sink.accept(row);
        }
    }
}
