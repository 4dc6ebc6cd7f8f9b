package io.cubeforest.service.grpc;

import com.google.protobuf.Message;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.schemas.v1.Levels;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.schemas.v1.Value;
import io.cubeforest.service.plan.Plan;
import io.cubeforest.service.plan.QueryMode;
import io.cubeforest.service.plan.Statement;
import io.cubeforest.sql.Literals;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a structured request into a query. Protobuf's limit of 100 nested messages bounds the recursion. */
final class StructuredQueries {
    /** It needs no binding, so it is its own plan. Its names are checked as it is read. */
    private record Built(Query query, QueryMode mode) implements Statement, Plan {
        @Override
        public Plan plan(Cube cube) {
            return this;
        }

        @Override
        public void read(RollupSource source, Budget budget, RowSink sink) {
            mode.read(query, source, budget, sink);
        }
    }

    private StructuredQueries() {}

    static Statement read(StructuredQuery message) {
        Query.Builder query = Query.builder().offset(known(message).getOffset());
        for (StructuredQuery.Selection selection : message.getSelectList()) {
            String alias = known(selection).getAlias();
            query.select(expression(selection.getExpression()), alias.isEmpty() ? null : alias);
        }
        if (message.getDistinct()) {
            query.distinct();
        }
        if (message.hasWhere()) {
            query.where(condition(message.getWhere()));
        }
        if (message.getGroupByCount() + message.getGroupingSetsCount() > 0) {
            query.groupingSets(groupingSets(message));
        }
        if (message.hasHaving()) {
            query.having(condition(message.getHaving()));
        }
        for (StructuredQuery.Order key : message.getOrderByList()) {
            query.orderBy(
                    expression(known(key).getExpression()),
                    key.getDescending() ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                    key.getNullsFirst() ? Query.Nulls.FIRST : Query.Nulls.LAST);
        }
        if (message.hasLimit()) {
            query.limit(message.getLimit());
        }
        QueryMode mode = switch (message.getExplain()) {
            case EXPLAIN_UNSPECIFIED -> QueryMode.RUN;
            case EXPLAIN_PLAN -> QueryMode.EXPLAIN;
            case EXPLAIN_ANALYZE -> QueryMode.ANALYZE;
            case UNRECOGNIZED -> throw missing("a known 'explain'");
        };
        return new Built(query.build(), mode);
    }

    static Statement running(Query query) {
        return new Built(query, QueryMode.RUN);
    }

    static Expression aggregate(Expression.Function function, String name) {
        return function == Expression.Function.COUNT && name.isEmpty()
                ? Expression.count()
                : new Expression.Aggregate(function, name);
    }

    static @Nullable Object value(Value message) {
        return switch (known(message).getKindCase()) {
            case TEXT -> message.getText();
            case INTEGER -> message.getInteger();
            case DECIMAL -> Literals.decimal(message.getDecimal());
            case DATE -> Literals.date(message.getDate());
            case KIND_NOT_SET -> null;
        };
    }

    private static List<List<String>> groupingSets(StructuredQuery message) {
        if (message.getGroupingSetsCount() == 0) {
            return List.of(message.getGroupByList());
        }
        if (message.getGroupingSetsCount() > Query.GROUPING_SETS_MAX || message.getGroupByCount() > Cube.LEVELS_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "a query is limited to %d grouping sets and %d levels"
                            .formatted(Query.GROUPING_SETS_MAX, Cube.LEVELS_MAX));
        }
        List<List<String>> sets = new ArrayList<>();
        for (Levels levels : message.getGroupingSetsList()) {
            List<String> set = new ArrayList<>(message.getGroupByList());
            set.addAll(known(levels).getLevelsList());
            sets.add(set);
        }
        return sets;
    }

    private static Expression expression(io.cubeforest.schemas.v1.Expression message) {
        return switch (known(message).getKindCase()) {
            case LEVEL -> Expression.level(message.getLevel());
            case LITERAL -> literal(message.getLiteral());
            case GROUPING ->
                new Expression.Grouping(known(message.getGrouping()).getLevelsList());
            case AGGREGATE -> {
                var aggregate = known(message.getAggregate());
                yield aggregate(same(Expression.Function.class, aggregate.getFunction()), aggregate.getName());
            }
            case ARITHMETIC -> {
                var arithmetic = known(message.getArithmetic());
                yield new Expression.Arithmetic(
                        expression(arithmetic.getLeft()),
                        same(Expression.Operator.class, arithmetic.getOperator()),
                        expression(arithmetic.getRight()));
            }
            case KIND_NOT_SET -> throw missing("a kind in every expression");
        };
    }

    private static Condition condition(io.cubeforest.schemas.v1.Condition message) {
        return switch (known(message).getKindCase()) {
            case AND -> new Condition.And(operands(message.getAnd()));
            case OR -> new Condition.Or(operands(message.getOr()));
            case NOT -> new Condition.Not(condition(message.getNot()));
            case IS_NULL -> new Condition.IsNull(expression(message.getIsNull()));
            case COMPARE -> {
                var compare = known(message.getCompare());
                yield new Condition.Compare(
                        expression(compare.getLeft()),
                        same(Filter.Operator.class, compare.getOperator()),
                        expression(compare.getRight()));
            }
            case BETWEEN -> {
                var between = known(message.getBetween());
                if (!between.hasLow() || !between.hasHigh()) {
                    throw missing("'low' and 'high' in every between");
                }
                Expression operand = expression(between.getOperand());
                yield new Condition.And(List.of(
                        new Condition.Compare(operand, Filter.Operator.GREATER_OR_EQUAL, literal(between.getLow())),
                        new Condition.Compare(operand, Filter.Operator.LESS_OR_EQUAL, literal(between.getHigh()))));
            }
            case IN ->
                new Condition.In(
                        expression(known(message.getIn()).getOperand()),
                        message.getIn().getValuesList().stream()
                                .map(StructuredQueries::literal)
                                .toList());
            case LIKE -> {
                var like = known(message.getLike());
                yield new Condition.Like(
                        expression(like.getOperand()),
                        like.getPattern(),
                        like.getEscape().isEmpty() ? null : Literals.escape(like.getEscape()));
            }
            case KIND_NOT_SET -> throw missing("a kind in every condition");
        };
    }

    private static List<Condition> operands(io.cubeforest.schemas.v1.Condition.Operands message) {
        List<Condition> operands = new ArrayList<>();
        known(message).getOperandsList().forEach(operand -> operands.add(condition(operand)));
        return operands;
    }

    private static Expression literal(Value message) {
        return new Expression.Literal(value(message));
    }

    /** Returns the model's constant that has the name of the protocol's. */
    private static <E extends Enum<E>> E same(Class<E> type, Enum<?> given) {
        try {
            return Enum.valueOf(type, given.name());
        } catch (IllegalArgumentException e) {
            throw missing("a known operator or function, not " + given);
        }
    }

    /** Refuses a field from a later protocol, which may change the question and so cannot be passed over. */
    private static <M extends Message> M known(M message) {
        if (!message.getUnknownFields().isEmpty()) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "%s has fields numbered %s, which this server does not know"
                            .formatted(
                                    message.getDescriptorForType().getName(),
                                    message.getUnknownFields().asMap().keySet()));
        }
        return message;
    }

    private static CubeforestException missing(String what) {
        return CubeforestException.invalid("a structured query needs " + what);
    }
}
