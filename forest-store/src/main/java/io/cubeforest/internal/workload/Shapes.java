package io.cubeforest.internal.workload;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.route.CandidateKeys;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Scan;
import io.cubeforest.tuning.Question;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Describes a read without its values. */
public final class Shapes {
    private Shapes() {}

    /** The condition has the retention's own bound, which a path must serve as well. */
    public static Question ofRollup(
            Forest forest, List<String> groupBy, Condition condition, double count, double micros) {
        Map<String, Double> filters = new HashMap<>();
        condition.conjuncts().forEach(conjunct -> add(forest, conjunct, true, filters));
        return new Question(
                groupBy.stream().map(name -> forest.cube().level(name).name()).toList(),
                filters,
                false,
                count,
                count * micros);
    }

    /** An alternative of an OR needs its level, but narrows nothing. */
    private static void add(Forest forest, Condition condition, boolean narrows, Map<String, Double> filters) {
        if (condition instanceof Atom atom) {
            Level level = forest.cube().levels().get(Long.numberOfTrailingZeros(atom.deciders()));
            RangeSet keys = CandidateKeys.of(forest, atom, level);
            double members = Math.max(1, forest.endKey(level) - forest.firstKey(level));
            double passing = narrows && keys != null
                    ? Math.max(1, keys.count(forest.firstKey(level), forest.endKey(level)))
                    : members;
            filters.merge(level.name(), passing / members, Math::min);
        } else {
            ((Condition.Junction) condition).operands().forEach(operand -> add(forest, operand, false, filters));
        }
    }

    public static Question ofScan(Cube cube, Scan scan, double count, double micros) {
        List<String> levels = scan.keys().stream()
                .filter(key -> !scan.listsEvents())
                .flatMap(key -> key instanceof Expression.LevelValue column
                        ? cube.findLevel(column.level()).stream()
                        : Stream.empty())
                .map(Level::name)
                .toList();
        return new Question(levels, Map.of(), true, count, count * micros);
    }
}
