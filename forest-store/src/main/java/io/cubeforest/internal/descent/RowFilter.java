package io.cubeforest.internal.descent;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.route.CandidateKeys;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** A condition, compiled to judge blocks of events by their bounds, and rows by their members. Any thread may use it. */
sealed interface RowFilter {
    /** Returns false only if no row of the block passes. */
    boolean mayMatch(EventCursor block);

    /** Keeps those of the first {@code count} rows that pass, in order, and returns how many they are. */
    int narrow(EventCursor block, int[] rows, int count);

    static RowFilter of(Forest forest, EventLayout layout, Condition condition, Runnable checkpoint) {
        if (condition instanceof Junction junction) {
            List<RowFilter> operands = junction.operands().stream()
                    .map(operand -> of(forest, layout, operand, checkpoint))
                    .toList();
            return junction.all() ? new All(operands) : new Any(operands);
        }
        Atom atom = (Atom) condition;
        Dimension dimension = forest.cube().dimensionOf(atom.level());
        RangeSet keys = atom.isTime() || atom.level() == dimension.finest()
                ? Objects.requireNonNull(CandidateKeys.of(forest, atom, dimension.finest()))
                : descendants(forest, atom, dimension.finest(), checkpoint);
        return new Members(layout.member(dimension), keys, keys.membership());
    }

    private static RangeSet descendants(Forest forest, Atom atom, Level finest, Runnable checkpoint) {
        IntPredicate wanted = atom.ranges().membership();
        IntUnaryOperator ancestor = forest.ancestors(finest, atom.level());
        RangeSet.Builder keys = new RangeSet.Builder();
        for (int id = 0; id < forest.endKey(finest); id++) {
            if (id % EventLayout.BLOCK_ROWS == 0) {
                checkpoint.run();
            }
            if (wanted.test(ancestor.applyAsInt(id))) {
                keys.add(id, id + 1);
            }
        }
        return keys.build();
    }

    /** True for some of a dimension's finest members. */
    record Members(int column, RangeSet keys, IntPredicate has) implements RowFilter {
        @Override
        public boolean mayMatch(EventCursor block) {
            return keys.overlaps((int) block.least(column), (int) block.greatest(column));
        }

        @Override
        public int narrow(EventCursor block, int[] rows, int count) {
            int range = keys.firstEndingAfter((int) block.least(column), 0);
            if (range < keys.size()
                    && keys.start(range) <= block.least(column)
                    && keys.end(range) > block.greatest(column)) {
                return count;
            }
            long[] members = block.column(column);
            int kept = 0;
            for (int i = 0; i < count; i++) {
                int row = rows[i];
                rows[kept] = row;
                kept += has.test((int) members[row]) ? 1 : 0;
            }
            return kept;
        }
    }

    record All(List<RowFilter> operands) implements RowFilter {
        @Override
        public boolean mayMatch(EventCursor block) {
            return operands.stream().allMatch(operand -> operand.mayMatch(block));
        }

        @Override
        public int narrow(EventCursor block, int[] rows, int count) {
            int kept = count;
            for (int i = 0; i < operands.size() && kept > 0; i++) {
                kept = operands.get(i).narrow(block, rows, kept);
            }
            return kept;
        }
    }

    record Any(List<RowFilter> operands) implements RowFilter {
        @Override
        public boolean mayMatch(EventCursor block) {
            return operands.stream().anyMatch(operand -> operand.mayMatch(block));
        }

        @Override
        public int narrow(EventCursor block, int[] rows, int count) {
            BitSet passed = new BitSet(block.rows());
            int[] some = new int[count];
            for (RowFilter operand : operands) {
                if (operand.mayMatch(block)) {
                    System.arraycopy(rows, 0, some, 0, count);
                    for (int i = operand.narrow(block, some, count) - 1; i >= 0; i--) {
                        passed.set(some[i]);
                    }
                }
            }
            int kept = 0;
            for (int row = passed.nextSetBit(0); row >= 0; row = passed.nextSetBit(row + 1)) {
                rows[kept++] = row;
            }
            return kept;
        }
    }
}
