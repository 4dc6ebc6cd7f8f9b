package io.cubeforest.service.relational.algebra;

import io.cubeforest.query.Expression;
import io.cubeforest.service.types.SqlType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Recognizes what a scan computes as PostgreSQL does: columns, constants, and their exact sums and products. */
public final class Formulas {
    private static final List<SqlType> WIDENING = List.of(SqlType.INT2, SqlType.INT4, SqlType.INT8, SqlType.NUMERIC);
    private static final Set<SqlType> TEXTS = Set.of(SqlType.TEXT, SqlType.VARCHAR);
    private static final Map<String, Expression.Operator> OPERATORS =
            Map.of("+", Expression.Operator.ADD, "-", Expression.Operator.SUBTRACT, "*", Expression.Operator.MULTIPLY);

    private Formulas() {}

    public static boolean isFormula(RexNode value) {
        RexNode bare = withoutWidening(value);
        return bare instanceof RexInputRef
                || !Terms.readsRow(bare)
                || (operator(bare) != null && Terms.operands(bare).stream().allMatch(Formulas::isFormula));
    }

    public static boolean isExact(SqlType type) {
        return WIDENING.contains(type);
    }

    /** Returns the operator of an exact sum, difference or product, or else null. */
    public static Expression.@Nullable Operator operator(RexNode value) {
        List<SqlType> types = Terms.types(Terms.operands(value));
        return types.size() == 2 && WIDENING.containsAll(types) ? OPERATORS.get(Terms.functionName(value)) : null;
    }

    /** Strips the casts that change no value. */
    public static RexNode withoutWidening(RexNode value) {
        if (!Terms.isPlainCast(value)) {
            return value;
        }
        RexNode operand = Terms.operands(value).get(0);
        SqlType from = Terms.type(operand);
        SqlType to = Terms.type(value);
        boolean widens = isExact(from)
                ? WIDENING.indexOf(from) < WIDENING.indexOf(to)
                : TEXTS.contains(from) && TEXTS.contains(to);
        return widens ? withoutWidening(operand) : value;
    }
}
