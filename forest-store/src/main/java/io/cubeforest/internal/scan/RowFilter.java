package io.cubeforest.internal.scan;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A condition that is plainly true or false for each event, compiled to narrow a selection. */
interface RowFilter {
    static RowFilter none() {
        return new Any(List.of());
    }

    /** Keeps the rows that pass, of a selection that has one. */
    void narrow(Selection selection);

    /** Returns false only if a block's bounds show that none of its rows passes. */
    default boolean mayMatch(EventCursor block) {
        return true;
    }

    /** Guesses the share of rows that pass, or more for a test that is slow. The least goes first. */
    default double rank() {
        return 2;
    }

    /** Returns the same filter for another thread. */
    default RowFilter forWorker() {
        return this;
    }

    /** True if all operands are. They are tried in order. */
    record All(List<RowFilter> operands) implements RowFilter {
        static All of(List<RowFilter> given) {
            List<RowFilter> operands = new ArrayList<>(given.size());
            for (RowFilter operand : given) {
                if (operand instanceof All inner) {
                    inner.operands.forEach(nested -> add(nested, operands));
                } else {
                    add(operand, operands);
                }
            }
            operands.sort(Comparator.comparingDouble(RowFilter::rank));
            return new All(operands);
        }

        /** The two halves of a BETWEEN become one test. */
        private static void add(RowFilter operand, List<RowFilter> operands) {
            for (int i = 0; operand instanceof NumberRange range && range.inside() && i < operands.size(); i++) {
                if (operands.get(i) instanceof NumberRange twin && twin.inside() && twin.column() == range.column()) {
                    operands.set(
                            i,
                            NumberRange.of(
                                    range.column(),
                                    Math.max(range.low(), twin.low()),
                                    Math.min(range.high(), twin.high())));
                    return;
                }
            }
            operands.add(operand);
        }

        @Override
        public void narrow(Selection selection) {
            for (int i = 0; i < operands.size() && selection.count > 0; i++) {
                operands.get(i).narrow(selection);
            }
        }

        @Override
        public boolean mayMatch(EventCursor block) {
            for (RowFilter operand : operands) {
                if (!operand.mayMatch(block)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public RowFilter forWorker() {
            return new All(operands.stream().map(RowFilter::forWorker).toList());
        }
    }

    /** True if any operand is. */
    record Any(List<RowFilter> operands) implements RowFilter {
        @Override
        public void narrow(Selection selection) {
            BitSet passed = new BitSet();
            Selection some = new Selection(selection.block);
            for (RowFilter operand : operands) {
                if (operand.mayMatch(selection.block)) {
                    some.selectAs(selection);
                    operand.narrow(some);
                    Arrays.stream(some.rows, 0, some.count).forEach(passed::set);
                }
            }
            selection.count = 0;
            passed.stream().forEach(selection::add);
        }

        @Override
        public boolean mayMatch(EventCursor block) {
            return operands.stream().anyMatch(operand -> operand.mayMatch(block));
        }

        @Override
        public RowFilter forWorker() {
            return new Any(operands.stream().map(RowFilter::forWorker).toList());
        }
    }

    /** True where a stored number is not null, and is from {@code low} to {@code high}, or unless {@code inside}, is not. */
    record NumberRange(int column, long low, long high, boolean inside) implements RowFilter {
        static RowFilter of(int column, long low, long high) {
            return low > high ? RowFilter.none() : new NumberRange(column, low, high, true);
        }

        @Override
        public void narrow(Selection selection) {
            selection.keepBetween(column, low, high, inside);
            if (selection.count > 0) {
                selection.keepBetween(EventLayout.isNull(column), 0, 0, true);
            }
        }

        @Override
        public boolean mayMatch(EventCursor block) {
            return !inside || (block.least(column) <= high && block.greatest(column) >= low);
        }

        @Override
        public double rank() {
            return low == Long.MIN_VALUE || high == Long.MAX_VALUE || !inside ? 0.5 : 0.25;
        }
    }

    /** A test on vectors, which each thread must make for itself. */
    record Computed(Supplier<Consumer<Selection>> factory, Consumer<Selection> test) implements RowFilter {
        static Computed of(Supplier<Consumer<Selection>> factory) {
            return new Computed(factory, factory.get());
        }

        @Override
        public void narrow(Selection selection) {
            test.accept(selection);
        }

        @Override
        public RowFilter forWorker() {
            return of(factory);
        }
    }
}
