package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.route.CandidateKeys;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.segment.Forest;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** A condition, compiled to judge the keys met so far on one route. */
interface KeyPredicate {
    boolean passes(int[] keys);

    static KeyPredicate of(Forest forest, Route route, boolean all, List<Condition> conditions) {
        KeyPredicate[] tests = conditions.stream()
                .map(condition -> of(forest, route, condition))
                .toArray(KeyPredicate[]::new);
        if (tests.length == 1) {
            return tests[0];
        }
        return keys -> {
            for (KeyPredicate test : tests) {
                if (test.passes(keys) != all) {
                    return !all;
                }
            }
            return all;
        };
    }

    private static KeyPredicate of(Forest forest, Route route, Condition condition) {
        if (condition instanceof Junction junction) {
            return of(forest, route, junction.all(), junction.operands());
        }
        Atom atom = (Atom) condition;
        int step = route.stepDeciding(atom.deciders());
        Level level = route.steps().get(step).node().level();
        if (atom.isTime() || level == atom.level()) {
            IntPredicate wanted = Objects.requireNonNull(CandidateKeys.of(forest, atom, level))
                    .membership();
            return keys -> wanted.test(keys[step]);
        }
        IntPredicate wanted = atom.ranges().membership();
        IntUnaryOperator ancestor = forest.ancestors(level, atom.level());
        return keys -> wanted.test(ancestor.applyAsInt(keys[step]));
    }
}
