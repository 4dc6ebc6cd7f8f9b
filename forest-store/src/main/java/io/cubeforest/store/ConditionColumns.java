package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a condition, which a query has accepted, says of its columns without looking at any event. */
final class ConditionColumns {
    private ConditionColumns() {}

    /** Returns the columns that it names, in the cube's order and spelling. */
    static List<String> names(Cube cube, Condition where) {
        Set<String> named = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        operands(where).forEach(operand -> addNames(operand, named));
        return cube.columns().stream().filter(named::contains).toList();
    }

    private static Stream<Expression> operands(Condition test) {
        if (test instanceof Condition.And and) {
            return and.operands().stream().flatMap(ConditionColumns::operands);
        } else if (test instanceof Condition.Or or) {
            return or.operands().stream().flatMap(ConditionColumns::operands);
        } else if (test instanceof Condition.Not not) {
            return operands(not.operand());
        } else if (test instanceof Condition.Compare compare) {
            return Stream.of(compare.left(), compare.right());
        } else if (test instanceof Condition.In in) {
            return Stream.concat(Stream.of(in.operand()), in.candidates().stream());
        }
        return Stream.of(test instanceof Condition.Like like ? like.operand() : ((Condition.IsNull) test).operand());
    }

    private static void addNames(Expression operand, Set<String> names) {
        if (operand instanceof Expression.LevelValue column) {
            names.add(column.level());
        } else if (operand instanceof Expression.Arithmetic arithmetic) {
            addNames(arithmetic.left(), names);
            addNames(arithmetic.right(), names);
        }
    }

    /** Returns at most {@code max} combinations of all its columns that it spells out with equalities, and so matches. */
    static List<List<@Nullable Object>> namedTuples(Cube cube, Condition where, int max) {
        List<String> names = names(cube, where);
        List<List<@Nullable Object>> tuples = new ArrayList<>();
        for (Map<String, Object> values : assignments(cube, where, max)) {
            if (values.size() == names.size()) {
                tuples.add(names.stream().map(values::get).toList());
            }
        }
        return tuples;
    }

    /** Returns ways to make a condition true by giving columns values. */
    private static List<Map<String, Object>> assignments(Cube cube, Condition test, int max) {
        Stream<Map<String, Object>> found = Stream.empty();
        if (test instanceof Condition.And and) {
            List<Map<String, Object>> joined = List.of(Map.of());
            for (Condition operand : and.operands()) {
                List<Map<String, Object>> more = assignments(cube, operand, max);
                joined = joined.stream()
                        .flatMap(one -> more.stream().flatMap(other -> join(one, other)))
                        .limit(max)
                        .toList();
            }
            return joined;
        } else if (test instanceof Condition.Or or) {
            found = or.operands().stream().flatMap(operand -> assignments(cube, operand, max).stream());
        } else if (test instanceof Condition.In in) {
            found = in.candidates().stream().flatMap(candidate -> equality(cube, in.operand(), candidate));
        } else if (test instanceof Condition.Compare compare && compare.operator() == Filter.Operator.EQUAL) {
            found = Stream.concat(
                    equality(cube, compare.left(), compare.right()), equality(cube, compare.right(), compare.left()));
        }
        return found.limit(max).toList();
    }

    private static Stream<Map<String, Object>> equality(Cube cube, Expression one, Expression other) {
        if (one instanceof Expression.LevelValue column && other instanceof Expression.Literal literal) {
            return Stream.ofNullable(literal.value())
                    .flatMap(value -> cube.columns().stream()
                            .filter(column.level()::equalsIgnoreCase)
                            .map(name -> Map.of(name, value)));
        }
        return Stream.empty();
    }

    private static Stream<Map<String, Object>> join(Map<String, Object> one, Map<String, Object> other) {
        Map<String, Object> both = new HashMap<>(one);
        both.putAll(other);
        return both.entrySet().containsAll(one.entrySet()) ? Stream.of(both) : Stream.empty();
    }
}
