package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.TEXT_ARRAY;

import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates an expression of constants, casts, operators and functions, as a planner would call them. */
final class Calls {
    record Value(SqlType type, @Nullable Object value) {
        @Nullable
        String text(Session session) {
            return value == null ? null : TextOutput.format(type, value, session);
        }
    }

    private final Session session;

    Calls(Session session) {
        this.session = session;
    }

    /** A set-returning function gives an array of its first rows. */
    Value evaluate(String sql) {
        return evaluate(Parser.expression(sql, Dialect.POSTGRES));
    }

    Value cast(Value value, SqlType type, List<Integer> modifiers) {
        return new Value(type, CastFunctions.of(value.type(), type, modifiers).call(session, value.value()));
    }

    @Nullable
    Object[] arguments(Routine routine, List<Value> values) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> cast(
                                values.get(i), routine.signature().parameters().get(i), List.of())
                        .value())
                .toArray();
    }

    private Value evaluate(Expr expression) {
        if (expression instanceof Expr.Literal literal) {
            return new Value(SqlType.ofLiteral(literal.value()), literal.value());
        }
        if (expression instanceof Expr.Cast cast) {
            return cast(
                    evaluate(cast.operand()),
                    SqlType.of(cast.type()),
                    cast.type().modifiers());
        }
        if (expression instanceof Expr.Operator operator) {
            return call(operator.operands(), types -> Functions.STANDARD.operator(operator.symbol(), types));
        }
        Expr.Call call = (Expr.Call) expression;
        return call(call.arguments(), types -> Functions.STANDARD.function(call.name(), types));
    }

    private Value call(List<Expr> operands, Function<List<SqlType>, Routine> find) {
        List<Value> values = operands.stream().map(this::evaluate).toList();
        Routine routine = find.apply(values.stream().map(Value::type).toList());
        SqlType type = routine.signature().result();
        if (routine instanceof Scalar scalar) {
            return new Value(type, scalar.call(session, arguments(routine, values)));
        }
        List<@Nullable String> rows = new ArrayList<>();
        Iterator<?> set = ((SetFunction) routine).call(session, arguments(routine, values));
        while (rows.size() < 20 && set.hasNext()) {
            rows.add(new Value(type, set.next()).text(session));
        }
        return new Value(TEXT_ARRAY, rows);
    }
}
