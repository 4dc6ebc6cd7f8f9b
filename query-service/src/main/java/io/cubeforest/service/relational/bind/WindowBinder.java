package io.cubeforest.service.relational.bind;

import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.QueryBody;
import io.cubeforest.sql.tree.Window;
import io.cubeforest.sql.tree.Window.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Binds one call with OVER. */
final class WindowBinder {
    /** The functions that only windows have. */
    static final Set<String> FUNCTIONS = Set.of(
            "row_number",
            "rank",
            "dense_rank",
            "percent_rank",
            "cume_dist",
            "ntile",
            "lag",
            "lead",
            "first_value",
            "last_value",
            "nth_value");

    private static final RexNode NONE = Terms.constant(SqlType.INT8, null);
    private static final Window.Frame UP_TO_PEERS = new Window.Frame(
            Window.Unit.RANGE,
            new Window.Bound(Side.UNBOUNDED_PRECEDING, null),
            new Window.Bound(Side.CURRENT_ROW, null));

    private final ExpressionBinder expressions;
    private final Binding binding;
    private final Typing typing;
    private final Expr.Call call;
    private final Window window;

    WindowBinder(ExpressionBinder around, Expr.Call call, Window over) {
        around.clause.requireWindows();
        this.expressions = around.in(new Clause("a window function or its definition", true, false, false));
        this.binding = around.binding;
        this.typing = binding.typing;
        this.call = call;
        this.window = resolve(over, around.windows);
    }

    static RexNode rowNumber(List<RexNode> partition, List<RexNode> keys, List<Direction> order) {
        Operation operation = new Operation.Windowing(
                "row_number",
                null,
                0,
                false,
                partition.size(),
                order,
                Window.Unit.ROWS,
                Side.CURRENT_ROW,
                Side.CURRENT_ROW);
        return Terms.call(
                operation,
                SqlType.INT8,
                Stream.of(partition, keys, List.of(NONE, NONE, NONE))
                        .flatMap(List::stream)
                        .toList());
    }

    RexNode bind() {
        if (call.distinct() || !call.orderBy().isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a window function takes no DISTINCT, ORDER BY or WITHIN GROUP");
        }
        List<RexNode> arguments = expressions.bindAll(call.arguments());
        if (binding.catalog.functions().isAggregate(call.name())) {
            return new CallBinder(expressions)
                    .aggregate(
                            call,
                            arguments,
                            (function, typed) ->
                                    over(function, function.signature().result(), typed));
        }
        if (!FUNCTIONS.contains(call.name()) || call.filter() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    call.name() + (call.filter() == null ? " is not a window function" : " takes no FILTER"));
        }
        return switch (call.name() + "/" + arguments.size()) {
            case "row_number/0", "rank/0", "dense_rank/0" -> over(null, SqlType.INT8, arguments);
            case "percent_rank/0", "cume_dist/0" -> over(null, SqlType.FLOAT8, arguments);
            case "ntile/1" -> over(null, SqlType.INT4, List.of(count(arguments.get(0))));
            case "first_value/1",
                    "last_value/1",
                    "nth_value/2",
                    "lag/1",
                    "lag/2",
                    "lag/3",
                    "lead/1",
                    "lead/2",
                    "lead/3" -> {
                // The value, how many rows away, and what stands for a row that is not there.
                RexNode rows = arguments.size() > 1 ? count(arguments.get(1)) : Terms.constant(SqlType.INT4, 1L);
                RexNode otherwise = arguments.size() > 2 ? arguments.get(2) : Terms.constant(SqlType.UNKNOWN, null);
                List<RexNode> values = typing.unify(call.name(), List.of(arguments.get(0), otherwise));
                yield over(null, Terms.type(values.get(0)), List.of(values.get(0), rows, values.get(1)));
            }
            default ->
                throw SqlState.UNDEFINED_FUNCTION.error(
                        "function %s does not take %d arguments".formatted(call.name(), arguments.size()));
        };
    }

    private RexNode count(RexNode rows) {
        return typing.require(call.name(), rows, SqlType.INT4);
    }

    private RexNode over(@Nullable Aggregate aggregate, SqlType type, List<RexNode> arguments) {
        List<RexNode> operands = new ArrayList<>(arguments);
        if (call.filter() != null) {
            operands.add(expressions.condition("FILTER", call.filter()));
        }
        window.partitionBy().forEach(key -> operands.add(typing.known(expressions.bind(key))));
        window.orderBy().forEach(key -> operands.add(typing.known(expressions.bind(key.value()))));
        Window.Frame frame = window.frame() == null ? UP_TO_PEERS : window.frame();
        operands.addAll(offsets(frame));
        Operation operation = new Operation.Windowing(
                call.name(),
                aggregate,
                arguments.size(),
                call.filter() != null,
                window.partitionBy().size(),
                window.orderBy().stream().map(binding::direction).toList(),
                frame.unit(),
                frame.start().side(),
                frame.end().side());
        return Terms.call(operation, type, operands);
    }

    private List<RexNode> offsets(Window.Frame frame) {
        Side start = frame.start().side();
        Side end = frame.end().side();
        if (start.compareTo(end) > 0 || start == Side.UNBOUNDED_FOLLOWING || end == Side.UNBOUNDED_PRECEDING) {
            throw SqlState.WINDOWING_ERROR.error("a frame cannot end before it starts");
        }
        if (frame.unit() == Window.Unit.GROUPS && window.orderBy().isEmpty()) {
            throw SqlState.WINDOWING_ERROR.error("GROUPS mode requires an ORDER BY clause");
        }
        if (frame.unit() != Window.Unit.RANGE
                || (frame.start().offset() == null && frame.end().offset() == null)) {
            return List.of(rows(frame.start()), rows(frame.end()), NONE);
        }
        if (window.orderBy().size() != 1) {
            throw SqlState.WINDOWING_ERROR.error("RANGE with an offset requires exactly one ORDER BY column");
        }
        RexNode key = typing.known(expressions.bind(window.orderBy().get(0).value()));
        return typing.unify("RANGE", List.of(edge(key, frame.start()), edge(key, frame.end()), key));
    }

    private RexNode rows(Window.Bound bound) {
        return bound.offset() == null
                ? NONE
                : expressions.queries.constants("a frame").bindAs("a frame", bound.offset(), SqlType.INT8);
    }

    private RexNode edge(RexNode key, Window.Bound bound) {
        if (bound.offset() == null) {
            return key;
        }
        RexNode offset = expressions.queries.constants("a frame").bind(bound.offset());
        if (Terms.type(key).category() == SqlType.Category.DATETIME) {
            offset = typing.require("RANGE", offset, SqlType.INTERVAL);
        }
        boolean less =
                (bound.side() == Side.PRECEDING) != window.orderBy().get(0).descending();
        return typing.operator(less ? "-" : "+", key, offset);
    }

    /** Fills in what a window takes from a named one, which must be defined before it. */
    private Window resolve(Window own, List<QueryBody.NamedWindow> named) {
        Name name = own.base();
        if (name == null) {
            return own;
        }
        for (int i = 0; i < named.size(); i++) {
            if (binding.matches(name, binding.named(named.get(i).name()))) {
                Window base = resolve(named.get(i).window(), named.subList(0, i));
                boolean adds = !own.orderBy().isEmpty() || own.frame() != null;
                if (!own.partitionBy().isEmpty()
                        || (!own.orderBy().isEmpty() && !base.orderBy().isEmpty())
                        || (adds && base.frame() != null)) {
                    throw SqlState.WINDOWING_ERROR.error(
                            name.at(), "cannot override a clause of window \"" + binding.named(name) + "\"");
                }
                return new Window(
                        null,
                        base.partitionBy(),
                        own.orderBy().isEmpty() ? base.orderBy() : own.orderBy(),
                        own.frame() == null ? base.frame() : own.frame());
            }
        }
        throw SqlState.UNDEFINED_OBJECT.error(name.at(), "window \"" + binding.named(name) + "\" does not exist");
    }
}
