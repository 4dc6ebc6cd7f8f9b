package io.cubeforest.service.relational.rollup;

import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Operation.Total;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.List;
import org.apache.calcite.rex.RexNode;

/** Builds the expressions that put totals together. Null operands give null, as in SQL. */
final class Arithmetic {
    static final RexNode ZERO = Terms.constant(SqlType.INT8, 0L);
    static final RexNode ONE = Terms.constant(SqlType.INT8, 1L);

    private Arithmetic() {}

    static RexNode cast(RexNode value, SqlType type) {
        return Terms.type(value) == type ? value : Terms.call(new Operation.Cast(List.of()), type, value);
    }

    /** Applies an operator, with both operands cast to the type of the result. */
    static RexNode apply(SqlType type, RexNode left, String symbol, RexNode right) {
        Scalar operator = Functions.STANDARD.operator(symbol, List.of(type, type));
        return Terms.call(new Operation.Call(operator), type, cast(left, type), cast(right, type));
    }

    static RexNode none(SqlType type) {
        return Terms.constant(type, null);
    }

    static RexNode when(RexNode condition, RexNode then, RexNode otherwise) {
        return Terms.call(Form.CASE, Terms.type(then), condition, then, otherwise);
    }

    static RexNode isNull(RexNode value) {
        return Terms.call(Form.IS_NULL, SqlType.BOOL, value);
    }

    static RexNode isZero(RexNode count) {
        return Terms.call(Form.NOT_DISTINCT, SqlType.BOOL, count, ZERO);
    }

    static RexNode not(RexNode condition) {
        return Terms.call(Form.NOT, SqlType.BOOL, condition);
    }

    static RexNode coalesce(RexNode... values) {
        return Terms.call(Form.COALESCE, Terms.type(values[0]), values);
    }

    /** Returns the total of a value over some rows. Sums are exact, unless the value is a float. */
    static RexNode total(Total kind, RexNode value) {
        SqlType type = Terms.type(value);
        return Terms.call(
                kind,
                switch (kind) {
                    case COUNT -> SqlType.INT8;
                    case SUM -> type == SqlType.FLOAT8 ? type : SqlType.NUMERIC;
                    case MIN, MAX -> type;
                },
                value);
    }
}
