package io.cubeforest.internal.scan;

import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.internal.values.ValueOrder;
import io.cubeforest.query.Query;
import io.cubeforest.query.Scan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One worker's first events in an order. Once it has enough, most rows are refused by their first key, undecoded. */
final class TopEvents implements Scanner.Worker {
    private final List<Vector> keys;
    private final List<Scan.Order> order;
    private final int capacity;
    private final long memoryBytes;
    private final PriorityQueue<@Nullable Object[]> worstFirst = new PriorityQueue<>((a, b) -> compare(b, a));
    private long heldBytes;

    TopEvents(List<Vector> keys, List<Scan.Order> order, int capacity, long memoryBytes) {
        this.keys = keys;
        this.order = order;
        this.capacity = capacity;
        this.memoryBytes = memoryBytes;
    }

    @Override
    public void add(Selection selection) {
        if (worstFirst.size() == capacity) {
            keepBetter(selection, worstFirst.element());
        }
        if (selection.count > 0) {
            keys.forEach(key -> key.load(selection));
            for (int i = 0; i < selection.count; i++) {
                @Nullable Object[] event = new Object[keys.size()];
                for (int key = 0; key < event.length; key++) {
                    event[key] = keys.get(key).value(i);
                }
                offer(event);
            }
        }
    }

    /** Each key is read only for the rows that tie with the worst on all keys before it. */
    private void keepBetter(Selection selection, @Nullable Object[] worst) {
        BitSet better = new BitSet();
        for (int k = 0; k < order.size() && selection.count > 0; k++) {
            Scan.Order key = order.get(k);
            Vector vector = keys.get(key.key());
            vector.load(selection);
            Object bound = worst[key.key()];
            int nullSide = key.nulls() == Query.Nulls.LAST ? 1 : -1;
            int direction = key.direction() == Query.Direction.ASCENDING ? 1 : -1;
            IntUnaryOperator sides = bound == null ? i -> -nullSide * direction : vector.comparedWith(bound);
            int[] rows = selection.rows;
            selection.keep(i -> {
                int side = vector.isNull(i)
                        ? (bound == null ? 0 : nullSide)
                        : Integer.signum(sides.applyAsInt(i)) * direction;
                if (side < 0) {
                    better.set(rows[i]);
                }
                return side == 0;
            });
        }
        selection.count = 0;
        better.stream().forEach(selection::add);
    }

    private void offer(@Nullable Object[] event) {
        if (worstFirst.size() == capacity) {
            if (compare(event, worstFirst.element()) >= 0) {
                return;
            }
            heldBytes -= HeapSizes.row(Arrays.asList(worstFirst.remove()));
        }
        worstFirst.add(event);
        heldBytes += HeapSizes.row(Arrays.asList(event));
        if (heldBytes > memoryBytes) {
            throw new GroupTable.Overflow();
        }
    }

    private int compare(@Nullable Object[] left, @Nullable Object[] right) {
        for (Scan.Order key : order) {
            int side = ValueOrder.compare(
                    left[key.key()],
                    right[key.key()],
                    key.direction() == Query.Direction.ASCENDING,
                    key.nulls() == Query.Nulls.LAST);
            if (side != 0) {
                return side;
            }
        }
        return 0;
    }

    /** Takes what another worker has found. */
    void addAll(TopEvents other) {
        other.worstFirst.forEach(this::offer);
    }

    ListedEvents events() {
        List<@Nullable Object[]> events = new ArrayList<>(worstFirst);
        return new ListedEvents(events.size(), (event, key) -> events.get(event)[key]);
    }
}
