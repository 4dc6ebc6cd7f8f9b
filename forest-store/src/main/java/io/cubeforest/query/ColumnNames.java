package io.cubeforest.query;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.AggregateOf;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Percentile;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Finds the columns that a query names. */
final class ColumnNames {
    /** Ends each refusal of a question that needs the events. */
    static final String KEEP_EVENTS = "or set 'keep_events: true' in the cube file and rebuild";

    private ColumnNames() {}

    /** Returns a level's, a measure's or an attribute's name as the cube spells it. */
    static String any(Cube cube, Object part, String name) {
        return cube.findLevel(name)
                .map(Level::name)
                .or(() -> cube.findMeasure(name).map(Measure::name))
                .or(() -> cube.findAttribute(name).map(Attribute::name))
                .orElseThrow(() -> new QueryException(
                        Kind.INVALID,
                        part,
                        "no %s named '%s'; %s"
                                .formatted(
                                        cube.attributes().isEmpty()
                                                ? "level or measure"
                                                : "level, measure or attribute",
                                        name,
                                        Names.hint(name, cube.columns()))));
    }

    /** Likewise, for a column that stands outside an aggregate. */
    static String single(Cube cube, Object part, String name) {
        if (!cube.keepsEvents() && cube.findMeasure(name).isPresent()) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    part,
                    "'%s' is a measure, and single events are not stored; use an aggregate such as sum(%s), in SELECT, HAVING or ORDER BY, %s"
                            .formatted(name, name, KEEP_EVENTS));
        }
        return any(cube, part, name);
    }

    /** Returns an expression with each name as the cube spells it, so that equal ones are equal. */
    static Expression spelled(Cube cube, Expression expression) {
        if (expression instanceof LevelValue value) {
            return new LevelValue(any(cube, value, value.level()));
        } else if (expression instanceof Aggregate aggregate) {
            return new Aggregate(aggregate.function(), any(cube, aggregate, aggregate.name()));
        } else if (expression instanceof AggregateOf aggregate) {
            return new AggregateOf(aggregate.function(), spelled(cube, aggregate.argument()));
        } else if (expression instanceof Percentile of) {
            return new Percentile(spelled(cube, of.argument()), of.direction(), of.fraction(), of.continuous());
        } else if (expression instanceof Expression.Grouping grouping) {
            return new Expression.Grouping(grouping.levels().stream()
                    .map(name -> any(cube, grouping, name))
                    .toList());
        } else if (expression instanceof Arithmetic sum) {
            return new Arithmetic(spelled(cube, sum.left()), sum.operator(), spelled(cube, sum.right()));
        }
        return expression;
    }

    static boolean isLevel(Cube cube, Expression expression) {
        return expression instanceof LevelValue value
                && cube.findLevel(value.level()).isPresent();
    }

    /** Returns what is left of an expression without its arithmetic, from left to right. */
    static List<Expression> leaves(Expression expression) {
        if (!(expression instanceof Arithmetic)) {
            return List.of(expression);
        }
        List<Expression> leaves = new ArrayList<>();
        Deque<Expression> pending = new ArrayDeque<>(List.of(expression));
        while (!pending.isEmpty()) {
            Expression next = pending.pop();
            if (next instanceof Arithmetic arithmetic) {
                pending.push(arithmetic.right());
                pending.push(arithmetic.left());
            } else {
                leaves.add(next);
            }
        }
        return leaves;
    }

    static boolean isAggregate(Expression leaf) {
        return leaf instanceof Aggregate
                || leaf instanceof Expression.EventCount
                || leaf instanceof AggregateOf
                || leaf instanceof Percentile;
    }
}
