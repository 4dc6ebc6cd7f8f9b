package io.cubeforest.internal.route;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.filter.Ranges;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.TimeMembers;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Narrows a level to the keys under which a condition can hold. So a filter on a fine level needs no ancestors. */
public final class Candidates {
    /** Past this many members, finding their ancestors costs more than it saves. */
    private static final int PROJECTED_MAX = 2048;

    private Candidates() {}

    /** Returns a superset of the level's keys that can pass, or null for all. It is exact for the level's own atom. */
    public static @Nullable Ranges of(Forest forest, Condition condition, Level level) {
        if (condition instanceof Atom atom) {
            if (atom.level().dimensionIndex() != level.dimensionIndex()) {
                return null;
            }
            return atom.isTime() ? timeKeys(atom.ranges(), forest.timeMembers(level)) : memberKeys(forest, atom, level);
        }
        Junction junction = (Junction) condition;
        Ranges keys = junction.all() ? null : Ranges.NONE;
        for (Condition operand : junction.operands()) {
            Ranges some = of(forest, operand, level);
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

    static @Nullable Ranges narrow(@Nullable Ranges keys, @Nullable Ranges more) {
        return keys == null ? more : more == null ? keys : keys.intersection(more);
    }

    private static Ranges timeKeys(Ranges hours, TimeMembers members) {
        Ranges.Builder keys = new Ranges.Builder();
        for (int range = 0; range < hours.size(); range++) {
            keys.add(members.key(hours.start(range)), members.key(hours.end(range) - 1) + 1);
        }
        return keys.build();
    }

    private static @Nullable Ranges memberKeys(Forest forest, Atom atom, Level level) {
        Ranges ids = atom.ranges();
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
        return Ranges.ofValues(ancestors, ancestors.length);
    }
}
