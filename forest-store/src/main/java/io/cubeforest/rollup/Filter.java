package io.cubeforest.rollup;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A condition on levels, with SQL's three-valued logic. Levels are named, so a filter suits any snapshot.
 *
 * <p>A literal is null, a {@link String}, a {@link Long}, an {@link Integer}, a {@link java.math.BigDecimal} or a
 * {@link java.time.LocalDate}. One that does not suit its level, such as a day given for a month, is refused.
 */
public sealed interface Filter {
    /** Passes every event. */
    Filter ALL = new And(List.of());

    /** How a level's value is compared with a literal. Text is ordered by code point. */
    enum Operator {
        EQUAL,
        NOT_EQUAL,
        LESS,
        LESS_OR_EQUAL,
        GREATER,
        GREATER_OR_EQUAL
    }

    /** True if all operands are, so also if there are none. */
    record And(List<Filter> operands) implements Filter {
        public And {
            operands = List.copyOf(operands);
        }
    }

    /** True if any operand is. */
    record Or(List<Filter> operands) implements Filter {
        public Or {
            operands = List.copyOf(operands);
        }
    }

    /** True if the operand is false, and unknown if it is unknown. */
    record Not(Filter operand) implements Filter {}

    /** Compares a level with a literal. */
    record Compare(
            String level, Operator operator, @Nullable Object literal) implements Filter {}

    /** True if a level equals any of the literals. */
    record In(String level, List<? extends @Nullable Object> literals) implements Filter {
        public In {
            literals = Collections.unmodifiableList(new ArrayList<>(literals));
        }
    }

    /** Matches text, with case: {@code %} is any run of characters and {@code _} is one, unless after the escape. */
    record Like(String level, String pattern, @Nullable Character escape) implements Filter {}

    /** True for the null member. */
    record IsNull(String level) implements Filter {}

    static Filter and(Filter... operands) {
        return new And(List.of(operands));
    }

    static Filter or(Filter... operands) {
        return new Or(List.of(operands));
    }

    static Filter equal(String level, @Nullable Object literal) {
        return new Compare(level, Operator.EQUAL, literal);
    }

    /** Returns a range that includes both ends. */
    static Filter between(String level, @Nullable Object low, @Nullable Object high) {
        return and(
                new Compare(level, Operator.GREATER_OR_EQUAL, low), new Compare(level, Operator.LESS_OR_EQUAL, high));
    }
}
