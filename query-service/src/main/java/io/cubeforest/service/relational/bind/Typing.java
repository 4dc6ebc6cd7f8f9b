package io.cubeforest.service.relational.bind;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.functions.CastFunctions;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Routine;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.Signature;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;

/** Makes calls whose operands have the types that they take, by casting where PostgreSQL would. */
final class Typing {
    private static final int QUOTIENT_DIGITS = 6;

    /** Outside PostgreSQL's protocol, exact numbers divide as they do in a statement that is one roll-up. */
    private static final Scalar NATIVE_DIVISION =
            new Scalar(Signature.of("/", SqlType.NUMERIC, SqlType.NUMERIC, SqlType.NUMERIC), true, false, operands -> {
                BigDecimal dividend = operands.numeric(0);
                BigDecimal divisor = operands.numeric(1);
                int scale = Math.max(dividend.scale(), divisor.scale()) + QUOTIENT_DIGITS;
                return divisor.signum() == 0 ? null : dividend.divide(divisor, scale, RoundingMode.HALF_EVEN);
            });

    private final Functions functions;
    private final Dialect dialect;
    private final List<SqlType> parameters;

    Typing(Functions functions, Dialect dialect, List<SqlType> parameters) {
        this.functions = functions;
        this.dialect = dialect;
        this.parameters = parameters;
    }

    RexNode parameter(int index) {
        return Terms.call(new Operation.Parameter(index), parameters.get(index));
    }

    RexNode cast(RexNode value, SqlType type) {
        SqlType from = Terms.type(value);
        if (from == type) {
            return value;
        }
        Operation operation = Terms.operation(value);
        if (from == SqlType.UNKNOWN && operation instanceof Operation.Parameter parameter) {
            if (parameters.get(parameter.index()) == SqlType.UNKNOWN) {
                parameters.set(parameter.index(), type);
            }
            return cast(parameter(parameter.index()), type);
        }
        boolean needsNoCast = operation instanceof Operation.Literal
                || (operation instanceof Operation.Constant constant
                        && (constant.value() == null || type == SqlType.TEXT));
        return from == SqlType.UNKNOWN && needsNoCast
                ? Terms.call(requireNonNull(operation), type)
                : cast(value, type, List.of());
    }

    RexNode cast(RexNode value, SqlType type, List<Integer> modifiers) {
        // A cast that does not exist is refused now, whether or not a row ever reaches it.
        CastFunctions.of(Terms.type(value), type, modifiers);
        return Terms.call(new Operation.Cast(modifiers), type, value);
    }

    List<RexNode> cast(List<RexNode> values, List<SqlType> types) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> cast(values.get(i), types.get(i)))
                .toList();
    }

    /** Returns a value as text if nothing has given it a type. */
    RexNode known(RexNode value) {
        return Terms.type(value) == SqlType.UNKNOWN ? cast(value, SqlType.TEXT) : value;
    }

    /** Casts values to their common type. */
    List<RexNode> unify(String construct, List<RexNode> values) {
        SqlType common = Coercion.common(construct, Terms.types(values));
        return values.stream().map(value -> cast(value, common)).toList();
    }

    /** Casts a value to the type that a construct needs, if it has none or is a number where one is needed. */
    RexNode require(String construct, RexNode value, SqlType type) {
        SqlType from = Terms.type(value);
        boolean numbers = from.category() == SqlType.Category.NUMERIC && type.isInteger();
        if (from != type && from != SqlType.UNKNOWN && !numbers) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "argument of %s must be type %s, not type %s".formatted(construct, type.sqlName(), from.sqlName()));
        }
        return cast(value, type);
    }

    RexNode operator(String symbol, RexNode... operands) {
        Scalar operator = functions.operator(symbol, Terms.types(List.of(operands)));
        SqlType result = operator.signature().result();
        if (dialect == Dialect.NATIVE && symbol.equals("/") && (result.isInteger() || result == SqlType.NUMERIC)) {
            operator = NATIVE_DIVISION;
        }
        return call(new Operation.Call(operator), operator, List.of(operands));
    }

    RexNode call(Operation operation, Routine routine, List<RexNode> arguments) {
        Signature signature = routine.signature();
        return Terms.call(operation, signature.result(), cast(arguments, signature.parameters()));
    }

    static RexNode test(Operation.Form form, RexNode... operands) {
        return Terms.call(form, SqlType.BOOL, operands);
    }
}
