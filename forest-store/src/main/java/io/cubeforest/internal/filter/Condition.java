package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.TimeMembers;
import java.util.ArrayList;
import java.util.List;

/** A filter with its negations and nulls resolved, so that it is plainly true or false for every event. */
public sealed interface Condition {

    /** Tells whether knowing the members of these levels, a bit for each, settles the condition. */
    boolean isDecidedBy(long levels);

    /** Returns the condition that holds for exactly the other events. */
    Condition complement(Forest forest);

    /** Returns the operands of an AND, or else this condition alone. */
    default List<Condition> conjuncts() {
        return this instanceof Junction junction && junction.all() ? junction.operands() : List.of(this);
    }

    /**
     * True for some members of a plain level, or for some hours of a time dimension.
     *
     * @param level the plain level, or the time dimension's finest
     * @param deciders a bit for each level that settles it; in time, those whose members it holds whole or not at all
     */
    record Atom(Level level, RangeSet ranges, long deciders) implements Condition {
        public static Atom of(Forest forest, Level level, RangeSet ranges) {
            if (level.unit() == null) {
                return new Atom(level, ranges, 1L << level.index());
            }
            List<Level> levels = forest.cube().dimensionOf(level).levels();
            long deciders = 0;
            for (Level candidate : levels) {
                if ((candidate.determinedMask() & deciders) != 0 || isAligned(ranges, forest.timeMembers(candidate))) {
                    deciders |= 1L << candidate.index();
                }
            }
            return new Atom(levels.get(levels.size() - 1), ranges, deciders);
        }

        private static boolean isAligned(RangeSet hours, TimeMembers members) {
            for (int range = 0; range < hours.size(); range++) {
                if (!members.isBoundary(hours.start(range)) || !members.isBoundary(hours.end(range))) {
                    return false;
                }
            }
            return true;
        }

        public boolean isTime() {
            return level.unit() != null;
        }

        @Override
        public boolean isDecidedBy(long levels) {
            return (levels & deciders) != 0;
        }

        @Override
        public Condition complement(Forest forest) {
            return new Atom(level, ranges.complement(isTime() ? HourCalendar.END : forest.endKey(level)), deciders);
        }
    }

    /** An AND of its operands if {@code all}, and otherwise an OR. */
    record Junction(boolean all, List<Condition> operands) implements Condition {
        static final Condition TRUE = new Junction(true, List.of());
        static final Condition FALSE = new Junction(false, List.of());

        /** Joins conditions, flattening like junctions and making one atom of those on the same level. */
        public static Condition of(Forest forest, boolean all, List<Condition> given) {
            List<Condition> operands = new ArrayList<>(given.size());
            for (Condition operand : given) {
                if (!(operand instanceof Junction inner)) {
                    absorb(forest, all, operands, operand);
                } else if (inner.all == all) {
                    inner.operands.forEach(nested -> absorb(forest, all, operands, nested));
                } else if (inner.operands.isEmpty()) {
                    return inner;
                } else {
                    operands.add(inner);
                }
            }
            return operands.size() == 1 ? operands.get(0) : new Junction(all, operands);
        }

        private static void absorb(Forest forest, boolean all, List<Condition> operands, Condition operand) {
            for (int i = 0; operand instanceof Atom atom && i < operands.size(); i++) {
                if (operands.get(i) instanceof Atom twin && twin.level() == atom.level()) {
                    RangeSet both = all
                            ? twin.ranges().intersection(atom.ranges())
                            : twin.ranges().union(atom.ranges());
                    operands.set(i, both == atom.ranges() ? atom : Atom.of(forest, atom.level(), both));
                    return;
                }
            }
            operands.add(operand);
        }

        @Override
        public boolean isDecidedBy(long levels) {
            for (Condition operand : operands) {
                if (!operand.isDecidedBy(levels)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public Condition complement(Forest forest) {
            return new Junction(
                    !all,
                    operands.stream().map(operand -> operand.complement(forest)).toList());
        }
    }
}
