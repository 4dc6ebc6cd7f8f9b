package io.cubeforest.query;

import io.cubeforest.internal.group.SortableGroups;
import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.rollup.Groups;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the groups that passed HAVING into rows, and applies DISTINCT, ORDER BY, OFFSET and LIMIT. */
final class RowOutput {
    /** The heap to allow for each value of groups that sort themselves, which no one counts. */
    private static final int SORTED_GROUP_BYTES = 2048;

    private final QueryPlan plan;
    private final BudgetTracker tracker;
    private final Consumer<List<@Nullable Object>> sink;
    private final Term.Reader[] readers;
    private final Set<List<@Nullable Object>> seen;
    private final long end;
    private final boolean mayStream;
    private @Nullable TopRows sorting;
    private long position;

    RowOutput(QueryPlan plan, BudgetTracker tracker, Consumer<List<@Nullable Object>> sink) {
        Query query = plan.query;
        this.plan = plan;
        this.tracker = tracker;
        this.sink = sink;
        this.readers = new Term.Reader[plan.selected.size()];
        for (int i = 0; i < readers.length; i++) {
            readers[i] = plan.selected.get(i).reader();
        }
        this.seen = plan.dropsRepeats ? new HashSet<>() : Set.of();
        this.end = query.end();
        this.mayStream = query.mayStream();
        this.sorting = plan.order.isEmpty() ? null : new TopRows(plan.order, end, tracker);
    }

    /** Has groups sort themselves, if they are all that there are, and most of them will be shown. */
    void prepareFor(Groups groups) {
        if (sorting != null
                && groups.size() <= Query.NATURAL_ORDER_ROWS_MAX
                && groups.size() / 2 <= end
                && groups.size() <= tracker.budget().memoryBytes() / SORTED_GROUP_BYTES / plan.order.size()
                && groups instanceof SortableGroups sortable
                && plan.isInGroupOrder()
                && sortable.sort()) {
            sorting = null;
        }
    }

    void add(GroupCursor group) {
        TopRows top = sorting;
        if (top == null ? position >= end : !top.admits(group)) {
            return;
        }
        List<@Nullable Object> row = read(group);
        if (plan.dropsRepeats) {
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
        @Nullable Object[] values = new Object[readers.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = readers[i].read(group);
        }
        return new Row(values);
    }

    private void emit(List<@Nullable Object> row) {
        if (position++ >= plan.query.offset) {
            sink.accept(row);
        }
    }
}
