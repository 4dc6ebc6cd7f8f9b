package io.cubeforest.service.grpc;

import com.google.protobuf.InvalidProtocolBufferException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Query;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.plan.SqlStatement;
import io.cubeforest.service.plan.StatementParser;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns request messages into the engine's requests. */
final class RequestMapper {
    private RequestMapper() {}

    /** Returns the request if it looks quick to answer, and otherwise null. */
    static @Nullable Request readIfQuick(byte[] request, StatementParser parser) {
        Query point = PointQueryDecoder.decode(request);
        if (point != null) {
            return new Request.Parsed(StructuredQueries.running(point), List.of());
        }
        QueryRequest message = parse(request);
        return looksQuick(message, parser) ? read(message) : null;
    }

    static Request read(byte[] request) {
        return read(parse(request));
    }

    private static QueryRequest parse(byte[] request) {
        try {
            return QueryRequest.parseFrom(request);
        } catch (InvalidProtocolBufferException e) {
            throw CubeforestException.invalid("the request is not a valid QueryRequest: " + e.getMessage());
        }
    }

    /** Tells whether a request has no groups, and no SQL that has yet to be parsed. */
    private static boolean looksQuick(QueryRequest message, StatementParser parser) {
        if (message.hasStructured()) {
            StructuredQuery query = message.getStructured();
            return query.getGroupByCount() == 0
                    && query.getGroupingSetsCount() == 0
                    && !query.getDistinct()
                    && query.getExplain() == StructuredQuery.Explain.EXPLAIN_UNSPECIFIED;
        }
        SqlStatement known = parser.cached(message.getSql());
        return known != null && known.isPlainTotal();
    }

    private static Request read(QueryRequest message) {
        List<Offset> offsets = new ArrayList<>();
        message.getMinOffsetsList()
                .forEach(offset ->
                        offsets.add(new Offset(offset.getTopic(), offset.getPartition(), offset.getNextOffset())));

        if (message.hasSql()) {
            List<@Nullable Object> parameters = new ArrayList<>();
            message.getParametersList().forEach(value -> parameters.add(StructuredQueries.value(value)));
            return new Request.Sql(message.getSql(), parameters, offsets);
        }
        if (!message.hasStructured()) {
            throw CubeforestException.invalid("the request needs 'sql' or 'structured'");
        }
        if (message.getParametersCount() > 0) {
            throw CubeforestException.invalid("'parameters' go with 'sql'; a structured query holds its own literals");
        }
        return new Request.Parsed(StructuredQueries.read(message.getStructured()), offsets);
    }
}
