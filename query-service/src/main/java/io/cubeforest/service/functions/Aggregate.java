package io.cubeforest.service.functions;

import io.cubeforest.service.types.Bounds;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate function. DISTINCT, FILTER and ORDER BY are the caller's to apply.
 *
 * @param orderedSet whether it is called WITHIN GROUP. Its parameters are then the direct ones and the sorted one, and
 *     rows must be added in that order.
 */
public record Aggregate(Signature signature, boolean orderedSet, Factory factory) implements Routine {
    @FunctionalInterface
    public interface Factory {
        Accumulator create(Signature signature);
    }

    /** The state of one group. */
    public interface Accumulator {
        /** Adds {@code times} rows, at least one, that have these values. It skips nulls as SQL does. */
        void add(@Nullable Object[] values, long times);

        /** Returns the aggregate of the rows so far. More may be added afterwards. */
        @Nullable
        Object result();
    }

    public Accumulator start() {
        Accumulator unchecked = factory.create(signature);
        return new Accumulator() {
            @Override
            public void add(@Nullable Object[] values, long times) {
                try {
                    unchecked.add(values, times);
                } catch (ArithmeticException e) {
                    throw Bounds.outOfRange(signature.result());
                }
            }

            @Override
            public @Nullable Object result() {
                return Bounds.checked(signature.result(), unchecked::result);
            }
        };
    }

    @Override
    public Aggregate with(Signature other) {
        return new Aggregate(other, orderedSet, factory);
    }
}
