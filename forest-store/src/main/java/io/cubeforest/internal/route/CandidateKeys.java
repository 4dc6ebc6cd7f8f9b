package io.cubeforest.internal.route;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.TimeMembers;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Narrows a level to the keys under which a condition can hold. So a filter on a fine level needs no ancestors. */
public final class CandidateKeys {
    /** Past this many members, finding their ancestors costs more than it saves. */
    private static final int PROJECTED_MAX = 2048;

    private CandidateKeys() {}

    /** Returns a superset of the level's keys that can pass, or null for all. It is exact for the level's own atom. */
    public static @Nullable RangeSet of(Forest forest, Condition condition, Level level) {
        if (condition instanceof Atom atom) {
            if (atom.level().dimensionIndex() != level.dimensionIndex()) {
                return null;
            }
            return atom.isTime() ? timeKeys(atom.ranges(), forest.timeMembers(level)) : memberKeys(forest, atom, level);
        }
        Junction junction = (Junction) condition;
        RangeSet keys = junction.all() ? null : RangeSet.NONE;
        for (Condition operand : junction.operands()) {
            RangeSet some = of(forest, operand, level);
            if (junction.all()) {
                keys = narrow(keys, some);
            } else if (some == null || keys == null) {
                return null;
            } else {
                keys = keys.union(some);
            }
        }
        return keys;
    }

    static @Nullable RangeSet narrow(@Nullable RangeSet keys, @Nullable RangeSet more) {
        return keys == null ? more : more == null ? keys : keys.intersection(more);
    }

    private static RangeSet timeKeys(RangeSet hours, TimeMembers members) {
        RangeSet.Builder keys = new RangeSet.Builder();
        for (int range = 0; range < hours.size(); range++) {
            keys.add(members.key(hours.start(range)), members.key(hours.end(range) - 1) + 1);
        }
        return keys.build();
    }

    private static @Nullable RangeSet memberKeys(Forest forest, Atom atom, Level level) {
        RangeSet ids = atom.ranges();
        if (atom.level() == level) {
            return ids;
        }
        long count = atom.level().determines(level) ? ids.count(0, Integer.MAX_VALUE) : Long.MAX_VALUE;
        if (count > PROJECTED_MAX) {
            return null;
        }
        IntUnaryOperator ancestor = forest.ancestors(atom.level(), level);
        int[] ancestors = new int[(int) count];
        for (int range = 0, at = 0; range < ids.size(); range++) {
            for (int id = ids.start(range); id < ids.end(range); id++) {
                ancestors[at++] = ancestor.applyAsInt(id);
            }
        }
        return RangeSet.ofValues(ancestors, ancestors.length);
    }
}
