package io.cubeforest.internal.scan;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.ValueOrder;
import io.cubeforest.query.Expression;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Optional;

/** Makes vectors of the expressions of a scan. Each call makes new ones, for one thread. */
record VectorCompiler(Forest forest) {
    private static final int DEPTH_MAX = 256;
    private static final int DIGITS_MAX = 1000;

    /** A column that is stored as numbers. */
    record NumberColumn(int column, int scale, boolean integer) {}

    Vector of(Expression expression) {
        return of(expression, 0);
    }

    NumberVector number(Expression expression) {
        return number(expression, 0);
    }

    Optional<Level> level(Expression expression) {
        return expression instanceof Expression.LevelValue value
                ? forest.cube().findLevel(value.level())
                : Optional.empty();
    }

    Optional<NumberColumn> numberColumn(Expression expression) {
        if (!(expression instanceof Expression.LevelValue value)) {
            return Optional.empty();
        }
        EventLayout layout = forest.eventLayout();
        return forest.cube()
                .findMeasure(value.level())
                .map(measure -> new NumberColumn(layout.value(measure), measure.scale(), false))
                .or(() -> forest.cube()
                        .findAttribute(value.level())
                        .filter(attribute -> attribute.type() != Attribute.Type.TEXT)
                        .map(attribute -> new NumberColumn(layout.value(attribute), 0, true)));
    }

    private Vector of(Expression expression, int depth) {
        if (depth > DEPTH_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT, "an expression is limited to " + DEPTH_MAX + " operators in a row");
        } else if (expression instanceof Expression.LevelValue value) {
            return column(value);
        } else if (expression instanceof Expression.Arithmetic operation) {
            NumberVector result = new ArithmeticVector(
                    number(operation.left(), depth + 1), operation.operator(), number(operation.right(), depth + 1));
            requireBounded(result.scale);
            return result;
        } else if (expression instanceof Expression.Literal literal) {
            Object value = literal.value();
            return value instanceof String || value instanceof LocalDate
                    ? TextVector.constant(value.toString())
                    : NumberVector.constant(value == null ? null : decimal(value));
        }
        throw CubeforestException.invalid(expression + " is not a value of one event");
    }

    /** Returns a literal number with a scale that is not negative. */
    static BigDecimal decimal(Object literal) {
        if (!(literal instanceof Long || literal instanceof Integer || literal instanceof BigDecimal)) {
            throw CubeforestException.invalid("a number is needed, not " + new Expression.Literal(literal));
        }
        BigDecimal number = ValueOrder.decimal(literal);
        requireBounded(Math.max(number.precision(), Math.abs((long) number.scale())));
        return number.setScale(Math.max(0, number.scale()));
    }

    private static void requireBounded(long digits) {
        if (digits > DIGITS_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT, "a number is limited to " + DIGITS_MAX + " digits");
        }
    }

    private NumberVector number(Expression expression, int depth) {
        if (of(expression, depth) instanceof NumberVector number) {
            return number;
        }
        throw CubeforestException.invalid("a number is needed, but " + expression + " is text");
    }

    private Vector column(Expression.LevelValue value) {
        Optional<Level> level = level(value);
        if (level.isPresent()) {
            LevelValues values = new LevelValues(forest, level.get());
            return level.get().type() == Level.Type.TEXT ? TextVector.of(values) : NumberVector.of(values);
        }
        return numberColumn(value)
                .<Vector>map(stored -> NumberVector.stored(stored.column(), stored.scale(), stored.integer()))
                .orElseGet(() -> new TextVector.Stored(
                        forest.eventLayout().value(forest.cube().attribute(value.level()))));
    }
}
