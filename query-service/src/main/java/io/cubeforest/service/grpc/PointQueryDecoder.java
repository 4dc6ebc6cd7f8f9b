package io.cubeforest.service.grpc;

import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;

import com.google.protobuf.CodedInputStream;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import io.cubeforest.schemas.v1.Condition.Compare;
import io.cubeforest.schemas.v1.Condition.Operands;
import io.cubeforest.schemas.v1.Expression.Aggregate;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.schemas.v1.StructuredQuery.Selection;
import io.cubeforest.schemas.v1.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commonest structured request straight from its bytes: aggregates, where levels are compared with texts or
 * integers. Its twenty messages would cost half as much to build as the query does to answer. Any other request, or
 * order of fields, is left to {@link StructuredQueries}, which has the errors too.
 */
final class PointQueryDecoder {
    private static final int LEVEL = io.cubeforest.schemas.v1.Expression.LEVEL_FIELD_NUMBER;
    private static final int AGGREGATE = io.cubeforest.schemas.v1.Expression.AGGREGATE_FIELD_NUMBER;
    private static final int LITERAL = io.cubeforest.schemas.v1.Expression.LITERAL_FIELD_NUMBER;
    private static final int COMPARE = io.cubeforest.schemas.v1.Condition.COMPARE_FIELD_NUMBER;
    private static final int AND = io.cubeforest.schemas.v1.Condition.AND_FIELD_NUMBER;

    private final CodedInputStream in;

    /** That of the next field, or 0 at the end of a message. */
    private int tag;

    private PointQueryDecoder(byte[] request) {
        this.in = CodedInputStream.newInstance(request);
    }

    /** Returns null unless the request is of that kind. */
    static @Nullable Query decode(byte[] request) {
        try {
            return new PointQueryDecoder(request).request();
        } catch (IOException otherOrMalformed) {
            return null;
        }
    }

    private @Nullable Query request() throws IOException {
        tag = in.readTag();
        if (!has(QueryRequest.STRUCTURED_FIELD_NUMBER)) {
            return null;
        }
        int request = enter(QueryRequest.STRUCTURED_FIELD_NUMBER);
        Query.Builder query = Query.builder();
        do {
            int outer = enter(StructuredQuery.SELECT_FIELD_NUMBER);
            Expression aggregate = aggregate();
            String alias = textOrEmpty(Selection.ALIAS_FIELD_NUMBER);
            query.select(aggregate, alias.isEmpty() ? null : alias);
            leave(outer);
        } while (has(StructuredQuery.SELECT_FIELD_NUMBER));
        if (has(StructuredQuery.WHERE_FIELD_NUMBER)) {
            int outer = enter(StructuredQuery.WHERE_FIELD_NUMBER);
            query.where(has(AND) ? and() : comparison());
            leave(outer);
        }
        leave(request);
        return tag == 0 ? query.build() : null;
    }

    private Expression aggregate() throws IOException {
        int selection = enter(Selection.EXPRESSION_FIELD_NUMBER);
        int expression = enter(AGGREGATE);
        Expression.Function function = switch (constant(Aggregate.FUNCTION_FIELD_NUMBER)) {
            case Aggregate.Function.COUNT_VALUE -> Expression.Function.COUNT;
            case Aggregate.Function.SUM_VALUE -> Expression.Function.SUM;
            case Aggregate.Function.AVG_VALUE -> Expression.Function.AVG;
            case Aggregate.Function.MIN_VALUE -> Expression.Function.MIN;
            case Aggregate.Function.MAX_VALUE -> Expression.Function.MAX;
            default -> throw new OtherRequest();
        };
        String name = textOrEmpty(Aggregate.NAME_FIELD_NUMBER);
        leave(expression);
        leave(selection);
        return StructuredQueries.aggregate(function, name);
    }

    private Condition and() throws IOException {
        List<Condition> operands = new ArrayList<>();
        int condition = enter(AND);
        while (tag != 0) {
            int outer = enter(Operands.OPERANDS_FIELD_NUMBER);
            operands.add(comparison());
            leave(outer);
        }
        leave(condition);
        return new Condition.And(operands);
    }

    private Condition comparison() throws IOException {
        int condition = enter(COMPARE);
        int compare = enter(Compare.LEFT_FIELD_NUMBER);
        Expression level = Expression.level(text(LEVEL));
        leave(compare);
        Filter.Operator operator = switch (constant(Compare.OPERATOR_FIELD_NUMBER)) {
            case Compare.Operator.EQUAL_VALUE -> Filter.Operator.EQUAL;
            case Compare.Operator.NOT_EQUAL_VALUE -> Filter.Operator.NOT_EQUAL;
            case Compare.Operator.LESS_VALUE -> Filter.Operator.LESS;
            case Compare.Operator.LESS_OR_EQUAL_VALUE -> Filter.Operator.LESS_OR_EQUAL;
            case Compare.Operator.GREATER_VALUE -> Filter.Operator.GREATER;
            case Compare.Operator.GREATER_OR_EQUAL_VALUE -> Filter.Operator.GREATER_OR_EQUAL;
            default -> throw new OtherRequest();
        };
        Expression literal = literal();
        leave(condition);
        return new Condition.Compare(level, operator, literal);
    }

    private Expression literal() throws IOException {
        int compare = enter(Compare.RIGHT_FIELD_NUMBER);
        int expression = enter(LITERAL);
        Object value = has(Value.TEXT_FIELD_NUMBER)
                ? text(Value.TEXT_FIELD_NUMBER)
                : (Object) CodedInputStream.decodeZigZag64(number(Value.INTEGER_FIELD_NUMBER));
        leave(expression);
        leave(compare);
        return new Expression.Literal(value);
    }

    /** Tells whether the next field is this message or text. */
    private boolean has(int field) {
        return tag == (field << 3 | WIRETYPE_LENGTH_DELIMITED);
    }

    /** Goes into a nested message, and returns what {@link #leave} needs. */
    private int enter(int field) throws IOException {
        require(has(field));
        int outer = in.pushLimit(in.readRawVarint32());
        tag = in.readTag();
        return outer;
    }

    private void leave(int outer) throws IOException {
        require(tag == 0 && in.getBytesUntilLimit() == 0);
        in.popLimit(outer);
        tag = in.readTag();
    }

    private String textOrEmpty(int field) throws IOException {
        return has(field) ? text(field) : "";
    }

    private String text(int field) throws IOException {
        require(has(field));
        String text = in.readStringRequireUtf8();
        tag = in.readTag();
        return text;
    }

    private int constant(int field) throws IOException {
        return (int) number(field);
    }

    private long number(int field) throws IOException {
        require(tag == (field << 3 | WIRETYPE_VARINT));
        long number = in.readRawVarint64();
        tag = in.readTag();
        return number;
    }

    private static void require(boolean expected) throws OtherRequest {
        if (!expected) {
            throw new OtherRequest();
        }
    }

    private static final class OtherRequest extends IOException {
        /** It is always caught, and a trace would cost more than the request. */
        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
