package io.cubeforest.query;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A value computed for each group. Its {@code toString} is SQL, and names a column that has no alias. */
public sealed interface Expression {
    /** What an {@link Aggregate} computes. All of them pass over nulls. */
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
        MAX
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
    }

    /** The group's value for a grouped level; null in a grouping set that leaves the level out. */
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

    /** An aggregate of the measure or level with this name. */
    record Aggregate(Function function, String name) implements Expression {
        @Override
        public String toString() {
            return function == Function.COUNT_DISTINCT
                    ? "count(DISTINCT " + name + ")"
                    : function.name().toLowerCase(Locale.ROOT) + "(" + name + ")";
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

    static Expression count() {
        return new EventCount();
    }

    static Expression sum(String measure) {
        return new Aggregate(Function.SUM, measure);
    }
}
