package io.cubeforest.service.relational.bind;

import io.cubeforest.error.Names;
import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Routine;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.SetFunction;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.SortKey;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;

/** Binds what is written as a call: a function, an aggregate, or a form such as COALESCE. */
final class CallBinder {
    private static final int GROUPING_ARGUMENTS_MAX = 31;

    private final ExpressionBinder expressions;
    private final Binding binding;
    private final Functions functions;
    private final Typing typing;
    private final Clause clause;

    CallBinder(ExpressionBinder expressions) {
        this.expressions = expressions;
        this.binding = expressions.binding;
        this.functions = binding.catalog.functions();
        this.typing = binding.typing;
        this.clause = expressions.clause;
    }

    RexNode bind(Expr.Call call) {
        String name = call.name();
        if (call.over() != null) {
            return new WindowBinder(expressions, call, call.over()).bind();
        }
        if (name.equals("median")
                && binding.dialect == Dialect.NATIVE
                && call.arguments().size() == 1) {
            return bindAggregate(asPercentile(call));
        }
        if (functions.isAggregate(name)) {
            return bindAggregate(call);
        }
        if (WindowBinder.FUNCTIONS.contains(name)) {
            throw SqlState.WRONG_OBJECT_TYPE.error("window function " + name + " requires an OVER clause");
        }
        boolean givesSet = functions.isSetFunction(name);
        if (givesSet) {
            clause.requireSets();
        }
        Clause inside = givesSet
                ? new Clause("the arguments of " + name, clause.aggregates(), clause.windows(), false)
                : name.equals("grouping") ? Clause.plain("GROUPING") : clause;
        RexNode bound = bindScalar(name, expressions.in(inside).bindAll(call.arguments()));
        if (call.star()
                || call.distinct()
                || call.filter() != null
                || !call.orderBy().isEmpty()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    name + " is not an aggregate function, so it takes no *, DISTINCT, ORDER BY or FILTER");
        }
        return bound;
    }

    private static Expr.Call asPercentile(Expr.Call median) {
        return new Expr.Call(
                "percentile_cont",
                List.of(new Expr.Literal(new BigDecimal("0.5"), -1, median.at())),
                false,
                median.distinct(),
                List.of(new SortKey(median.arguments().get(0), false, null, median.at())),
                true,
                median.filter(),
                null,
                median.at());
    }

    private RexNode bindScalar(String name, List<RexNode> arguments) {
        if (Set.of("coalesce", "greatest", "least").contains(name) && !arguments.isEmpty()) {
            Form form = Form.valueOf(name.toUpperCase(Locale.ROOT));
            List<RexNode> unified = typing.unify(form.name(), arguments);
            return Terms.call(form, Terms.type(unified.get(0)), unified);
        }
        if (name.equals("nullif") && arguments.size() == 2) {
            RexNode equal = typing.operator("=", arguments.get(0), arguments.get(1));
            boolean integers = Terms.types(arguments).stream().allMatch(SqlType::isInteger);
            RexNode value = integers ? arguments.get(0) : Terms.operands(equal).get(0);
            SqlType type = Terms.type(value);
            return Terms.call(Form.CASE, type, equal, Terms.constant(type, null), value);
        }
        if (name.equals("grouping") && !arguments.isEmpty() && arguments.size() <= GROUPING_ARGUMENTS_MAX) {
            clause.requireAggregates();
            return Terms.call(Form.GROUPING, SqlType.INT4, arguments);
        }
        Routine routine = find(name, Terms.types(arguments));
        SqlType result = routine.signature().result();
        if (arguments.size() == 1 && name.equals(result.typeName())) {
            return typing.cast(arguments.get(0), result);
        }
        return typing.call(
                routine instanceof SetFunction set ? new Operation.SetCall(set) : new Operation.Call((Scalar) routine),
                routine,
                arguments);
    }

    private Routine find(String name, List<SqlType> arguments) {
        try {
            return functions.function(name, arguments);
        } catch (SqlException e) {
            List<String> names = functions.all().stream()
                    .map(routine -> routine.signature().name())
                    .toList();
            String hint = Names.hint(name, names);
            throw names.contains(name) || !hint.endsWith("?") ? e : e.state().error(e.getMessage() + "; " + hint);
        }
    }

    private RexNode bindAggregate(Expr.Call call) {
        clause.requireAggregates();
        ExpressionBinder inside = expressions.in(Clause.plain("the arguments of an aggregate"));
        List<RexNode> arguments = new ArrayList<>();
        for (Expr argument : call.arguments()) {
            // A row that is only counted needs no type, so a list of its values will do.
            arguments.add(
                    argument instanceof Expr.Row row && call.name().equals("count")
                            ? Terms.call(
                                    Form.ARRAY,
                                    SqlType.TEXT_ARRAY,
                                    inside.bindAll(row.fields()).stream()
                                            .map(typing::known)
                                            .toList())
                            : inside.bind(argument));
        }
        List<RexNode> keys = new ArrayList<>();
        call.orderBy().forEach(key -> keys.add(typing.known(inside.bind(key.value()))));
        if (call.withinGroup()) {
            if (call.distinct() || keys.size() != 1) {
                throw SqlState.SYNTAX_ERROR.error("WITHIN GROUP takes one sort key, and no DISTINCT");
            }
            if (arguments.stream().anyMatch(Terms::readsRow)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error("the arguments before WITHIN GROUP must be constants");
            }
            arguments.addAll(keys);
        } else if (call.distinct() && !arguments.containsAll(keys)) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list");
        }
        List<RexNode> filter = call.filter() == null ? List.of() : List.of(inside.condition("FILTER", call.filter()));
        List<RexNode> all =
                Stream.of(arguments, keys, filter).flatMap(List::stream).toList();
        if (all.stream().noneMatch(Terms::readsRow)
                && all.stream().anyMatch(operand -> Terms.contains(operand, Operation.Outer.class))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "an aggregate of only an outer query's columns is not supported; select it in a subquery there");
        }
        List<Direction> order = call.orderBy().stream().map(binding::direction).toList();
        return aggregate(
                call,
                arguments,
                (function, typed) -> Terms.call(
                        new Operation.Aggregation(function, call.distinct(), order, !filter.isEmpty()),
                        function.signature().result(),
                        Stream.concat(
                                        Stream.concat(typed.stream(), keys.stream())
                                                .map(value -> guarded(value, filter)),
                                        filter.stream())
                                .toList()));
    }

    /** An operand is computed only for the rows that pass the filter, since it may fail on the others. */
    private static RexNode guarded(RexNode value, List<RexNode> filter) {
        SqlType type = Terms.type(value);
        return filter.isEmpty() || value instanceof RexInputRef || !Terms.readsRow(value)
                ? value
                : Terms.call(Form.CASE, type, filter.get(0), value, Terms.constant(type, null));
    }

    /** Finds an aggregate, and hands it with its typed arguments to what makes the call, in a group or over a window. */
    RexNode aggregate(Expr.Call call, List<RexNode> arguments, BiFunction<Aggregate, List<RexNode>, RexNode> maker) {
        if (arguments.isEmpty() && !call.star()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(call.name() + " needs an argument, or * to count rows");
        }
        Function<String, RexNode> named = name -> {
            Aggregate function = (Aggregate) functions.function(name, Terms.types(arguments));
            if (function.orderedSet() != call.withinGroup()) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        name + (function.orderedSet() ? " needs" : " takes no") + " WITHIN GROUP");
            }
            return maker.apply(
                    function, typing.cast(arguments, function.signature().parameters()));
        };
        RexNode bound = named.apply(call.name());
        return binding.dialect == Dialect.NATIVE && call.name().equals("avg") && Terms.type(bound) == SqlType.NUMERIC
                ? typing.operator("/", named.apply("sum"), named.apply("count"))
                : bound;
    }
}
