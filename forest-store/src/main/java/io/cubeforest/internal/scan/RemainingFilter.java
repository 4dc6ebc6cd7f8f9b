package io.cubeforest.internal.scan;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Tag;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Leaves the removed events out of what another filter passes. */
final class RemainingFilter implements RowFilter {
    private final Forest forest;
    private final long rows;
    private final RowFilter filter;
    private @Nullable LongPredicate removed;

    /** At most {@code rows} are tested. */
    RemainingFilter(Forest forest, long rows, RowFilter filter) {
        this.forest = forest;
        this.rows = rows;
        this.filter = filter;
    }

    @Override
    public void narrow(Selection selection) {
        filter.narrow(selection);
        if (selection.count > 0) {
            LongPredicate test = removed != null ? removed : forest.removed().test(rows);
            removed = test;
            long[] sequences = selection.read(forest.eventLayout().tag(Tag.SEQUENCE));
            selection.keep(i -> !test.test(sequences[i]));
        }
    }

    @Override
    public boolean mayMatch(EventCursor block) {
        return filter.mayMatch(block);
    }

    @Override
    public RowFilter forWorker() {
        return new RemainingFilter(forest, rows, filter.forWorker());
    }
}
