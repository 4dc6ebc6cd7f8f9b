package io.cubeforest.query;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A value computed for each group, or for each event. Its {@code toString} is SQL, and names a column that has no alias. */
public sealed interface Expression {
    /** What an {@link Aggregate} computes. All of them pass over nulls. If the cube keeps its events, each takes any column that has the right type. */
    enum Function {
        /** Of a measure or a level. */
        COUNT,
        /** Of a level. */
        COUNT_DISTINCT,
        /** Of a measure. */
        SUM,
        /** Of a measure: its sum divided by its count. */
        AVG,
        /** Of a level, or of a measure that keeps it. */
        MIN,
        /** Of a level, or of a measure that keeps it. */
        MAX;

        private final String opening =
                name().equals("COUNT_DISTINCT") ? "count(DISTINCT " : name().toLowerCase(Locale.ROOT) + "(";

        String call(Object argument) {
            return opening + argument + ")";
        }
    }

    /** The operators of {@link Arithmetic}. */
    enum Operator {
        ADD("+"),
        SUBTRACT("-"),
        MULTIPLY("*"),
        /** Gives six more digits than the longer operand, rounded half to even, and null for a divisor of zero. */
        DIVIDE("/");

        private final String symbol;

        Operator(String symbol) {
            this.symbol = symbol;
        }

        /** Returns the digits after the decimal point of a result, given those of the operands. */
        public int scale(int left, int right) {
            return this == MULTIPLY
                    ? left + right
                    : Math.max(left, right) + (this == DIVIDE ? Scalars.QUOTIENT_EXTRA_DIGITS : 0);
        }
    }

    /**
     * The value of a level, or of any column if the cube keeps its events. In a group it is that of a grouped column, and
     * null in a grouping set that leaves the column out.
     */
    record LevelValue(String level) implements Expression {
        @Override
        public String toString() {
            return level;
        }
    }

    /** The number of events. */
    record EventCount() implements Expression {
        @Override
        public String toString() {
            return "count(*)";
        }
    }

    /** An aggregate of the column with this name. */
    record Aggregate(Function function, String name) implements Expression {
        @Override
        public String toString() {
            return function.call(name);
        }
    }

    /** An aggregate of a value that is computed for each event, from columns, literals and arithmetic. */
    record AggregateOf(Function function, Expression argument) implements Expression {
        @Override
        public String toString() {
            return function.call(argument);
        }
    }

    /**
     * An exact percentile of a value that is computed for each event, passing over nulls.
     *
     * @param fraction from 0 to 1
     * @param continuous whether to interpolate between two numbers, which adds the fraction's digits to their scale;
     *     otherwise it is the first value that has this fraction of all at or before it
     */
    record Percentile(Expression argument, Query.Direction direction, BigDecimal fraction, boolean continuous)
            implements Expression {
        @Override
        public String toString() {
            return "percentile_%s(%s) WITHIN GROUP (ORDER BY %s%s)"
                    .formatted(
                            continuous ? "cont" : "disc",
                            fraction,
                            argument,
                            direction == Query.Direction.DESCENDING ? " DESC" : "");
        }
    }

    /** One bit for each level, the last being the lowest, which is set if the row's grouping set leaves it out. */
    record Grouping(List<String> levels) implements Expression {
        public Grouping {
            levels = List.copyOf(levels);
        }

        @Override
        public String toString() {
            return "grouping(" + String.join(", ", levels) + ")";
        }
    }

    /** Null, a {@link String}, a {@link Long}, an {@link Integer}, a {@link BigDecimal} or a {@link LocalDate}. */
    record Literal(@Nullable Object value) implements Expression {
        @Override
        public String toString() {
            if (value instanceof String text) {
                return "'" + text.replace("'", "''") + "'";
            }
            return value instanceof LocalDate ? "DATE '" + value + "'" : value == null ? "NULL" : value.toString();
        }
    }

    /** Exact arithmetic, which gives null if either operand is null. */
    record Arithmetic(Expression left, Operator operator, Expression right) implements Expression {
        @Override
        public String toString() {
            return operand(left) + " " + operator.symbol + " " + operand(right);
        }

        private static String operand(Expression operand) {
            return operand instanceof Arithmetic ? "(" + operand + ")" : operand.toString();
        }
    }

    static Expression level(String name) {
        return new LevelValue(name);
    }

    /** Returns the value of a level, a measure or an attribute. */
    static Expression column(String name) {
        return new LevelValue(name);
    }

    static Expression median(Expression argument) {
        return new Percentile(argument, Query.Direction.ASCENDING, new BigDecimal("0.5"), true);
    }

    static Expression count() {
        return new EventCount();
    }

    static Expression sum(String measure) {
        return new Aggregate(Function.SUM, measure);
    }
}
