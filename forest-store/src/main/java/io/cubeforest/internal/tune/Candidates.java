package io.cubeforest.internal.tune;

import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The paths worth trying: each question's own, and those that two costly questions could share. */
final class Candidates {
    private static final int PAIRED_MAX = 12;

    /** Up to this many levels are tried in every order. */
    private static final int PERMUTED_MAX = 3;

    private Candidates() {}

    /** Takes the questions from the costliest. */
    static List<List<Level>> of(List<Demand> demands) {
        Set<List<Level>> paths = new LinkedHashSet<>();
        for (int i = 0; i < demands.size(); i++) {
            List<Level> own = order(demands.get(i));
            paths.add(wellFormed(own));
            if (own.size() <= PERMUTED_MAX) {
                permute(own, 0, paths);
            }
            for (int j = 0; j < Math.min(demands.size(), PAIRED_MAX) && i < PAIRED_MAX; j++) {
                paths.add(wellFormed(Stream.concat(own.stream(), order(demands.get(j)).stream())
                        .toList()));
            }
        }
        paths.remove(List.of());
        return List.copyOf(paths);
    }

    /** The narrowest tests come first, so that all that follows them lies together. */
    private static List<Level> order(Demand demand) {
        Stream<Level> tested = demand.shares().entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
        return Stream.concat(tested, demand.grouped().stream().sorted(Comparator.comparingInt(Level::index)))
                .distinct()
                .toList();
    }

    private static void permute(List<Level> levels, int fixed, Set<List<Level>> paths) {
        paths.add(wellFormed(levels));
        for (int i = fixed; i < levels.size(); i++) {
            List<Level> other = new ArrayList<>(levels);
            Collections.swap(other, fixed, i);
            permute(other, fixed + 1, paths);
        }
    }

    /** Leaves out each level that those above it fix. */
    private static List<Level> wellFormed(List<Level> levels) {
        List<Level> path = new ArrayList<>();
        for (Level level : levels) {
            if ((Level.determinedMask(path) >>> level.index() & 1) == 0) {
                path.add(level);
            }
        }
        return List.copyOf(path);
    }
}
