package io.cubeforest.bench.rpc;

import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.schemas.v1.Condition;
import io.cubeforest.schemas.v1.Expression;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.schemas.v1.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** Point queries and their answers in the protocol. */
final class Messages {
    private Messages() {}

    static QueryRequest sql(Point point) {
        String where = point.levels().stream().map(level -> level + " = ?").collect(Collectors.joining(" AND "));
        return QueryRequest.newBuilder()
                .setSql("SELECT count(*), sum(price) FROM sales" + (where.isEmpty() ? "" : " WHERE " + where))
                .addAllParameters(point.values().stream().map(Messages::value).toList())
                .build();
    }

    static QueryRequest structured(Point point) {
        StructuredQuery.Builder query = StructuredQuery.newBuilder();
        query.addSelectBuilder()
                .getExpressionBuilder()
                .getAggregateBuilder()
                .setFunction(Expression.Aggregate.Function.COUNT);
        query.addSelectBuilder()
                .getExpressionBuilder()
                .getAggregateBuilder()
                .setFunction(Expression.Aggregate.Function.SUM)
                .setName("price");
        for (int i = 0; i < point.levels().size(); i++) {
            query.getWhereBuilder()
                    .getAndBuilder()
                    .addOperandsBuilder()
                    .getCompareBuilder()
                    .setLeft(Expression.newBuilder().setLevel(point.levels().get(i)))
                    .setOperator(Condition.Compare.Operator.EQUAL)
                    .setRight(Expression.newBuilder()
                            .setLiteral(value(point.values().get(i))));
        }
        return QueryRequest.newBuilder().setStructured(query).build();
    }

    static Total total(QueryResponse response) {
        List<Value> row = response.getRows(0).getValuesList();
        return new Total(
                row.get(0).getInteger(),
                row.get(1).hasDecimal()
                        ? new BigDecimal(row.get(1).getDecimal())
                                .unscaledValue()
                                .longValueExact()
                        : 0);
    }

    private static Value value(Object member) {
        return member instanceof Long number
                ? Value.newBuilder().setInteger(number).build()
                : Value.newBuilder().setText(member.toString()).build();
    }
}
