package io.cubeforest.internal.tune;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.tuning.Question;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A question in a cube's own terms.
 *
 * @param needed the levels that a node must fix to answer it
 */
record Demand(Question question, List<Level> grouped, Map<Level, Double> shares, long needed) {
    /** Returns nothing if no forest can help it, or if the cube no longer has its levels. */
    static Optional<Demand> of(Cube cube, Question question) {
        if (question.needsEvents()
                || Stream.concat(question.groupBy().stream(), question.filters().keySet().stream())
                        .anyMatch(name -> cube.findLevel(name).isEmpty())) {
            return Optional.empty();
        }
        List<Level> grouped = question.groupBy().stream().map(cube::level).toList();
        Map<Level, Double> shares = new LinkedHashMap<>();
        question.filters().forEach((name, share) -> shares.put(cube.level(name), share));
        return Optional.of(new Demand(
                question, grouped, shares, Level.determinedMask(grouped) | Level.determinedMask(shares.keySet())));
    }

    /** Returns the share of a node's entries that pass the tests that it settles. Tests of one dimension overlap. */
    double share(long node) {
        Map<Integer, Double> byDimension = new HashMap<>();
        shares.forEach((level, share) -> {
            if ((node >>> level.index() & 1) != 0) {
                byDimension.merge(level.dimensionIndex(), share, Math::min);
            }
        });
        return byDimension.values().stream().reduce(1.0, (one, other) -> one * other);
    }
}
