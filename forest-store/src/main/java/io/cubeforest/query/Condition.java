package io.cubeforest.query;

import io.cubeforest.rollup.Filter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A test on expressions, with SQL's three-valued logic. It means what the {@link Filter} of the same name means. */
public sealed interface Condition {
    Condition TRUE = new And(List.of());
    Condition FALSE = new Or(List.of());

    /** True if all operands are. */
    record And(List<Condition> operands) implements Condition {
        public And {
            operands = List.copyOf(operands);
        }
    }

    /** True if any operand is. */
    record Or(List<Condition> operands) implements Condition {
        public Or {
            operands = List.copyOf(operands);
        }
    }

    /** True if the operand is false. */
    record Not(Condition operand) implements Condition {}

    /** Compares two numbers or two texts. */
    record Compare(Expression left, Filter.Operator operator, Expression right) implements Condition {}

    /** True if the operand equals any of the candidates. */
    record In(Expression operand, List<Expression> candidates) implements Condition {
        public In {
            candidates = List.copyOf(candidates);
        }
    }

    /** Matches text with a pattern. */
    record Like(
            Expression operand, String pattern, @Nullable Character escape) implements Condition {}

    /** True if the operand is null. */
    record IsNull(Expression operand) implements Condition {}
}
