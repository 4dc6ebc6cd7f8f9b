package io.cubeforest.internal.scan;

import io.cubeforest.internal.group.Passes;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Single events, each shown as a group with keys and no totals. */
final class ListedEvents extends Passes.Result {
    /** Reads one key of one event. */
    interface Values {
        @Nullable
        Object get(int event, int key);
    }

    private final int size;
    private final Values values;

    ListedEvents(int size, Values values) {
        this.size = size;
        this.values = values;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public @Nullable Object value(int event, int key) {
        return values.get(checked(event), key);
    }

    @Override
    public long count(int event) {
        return 1;
    }

    @Override
    public long count(int event, int total) {
        throw noTotals();
    }

    @Override
    public BigDecimal sum(int event, int total) {
        throw noTotals();
    }

    @Override
    public BigDecimal min(int event, int total) {
        throw noTotals();
    }

    @Override
    public BigDecimal max(int event, int total) {
        throw noTotals();
    }

    private static IndexOutOfBoundsException noTotals() {
        return new IndexOutOfBoundsException("single events have no totals");
    }
}
