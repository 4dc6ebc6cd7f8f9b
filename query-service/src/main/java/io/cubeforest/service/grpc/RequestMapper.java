package io.cubeforest.service.grpc;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.Statement;
import io.cubeforest.service.sql.SqlParser;
import io.cubeforest.service.sql.SqlStatement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns request messages into the engine's requests. */
final class RequestMapper {
    private static final int SMALL_BYTES_MAX = 2048;

    private final SqlParser parser;

    RequestMapper(SqlParser parser) {
        this.parser = parser;
    }

    /** Tells whether a request is small, has no groups and needs no parsing. */
    boolean looksQuick(QueryRequest message) {
        if (message.getSerializedSize() > SMALL_BYTES_MAX) {
            return false;
        }
        if (message.hasStructured()) {
            StructuredQuery query = message.getStructured();
            return query.getGroupByCount() == 0
                    && query.getGroupingSetsCount() == 0
                    && !query.getDistinct()
                    && query.getExplain() == StructuredQuery.Explain.EXPLAIN_UNSPECIFIED;
        }
        SqlStatement known = parser.recall(message.getSql());
        return known != null && known.isPlainTotal();
    }

    Request read(QueryRequest message) {
        List<Offset> offsets = new ArrayList<>();
        message.getMinOffsetsList()
                .forEach(offset ->
                        offsets.add(new Offset(offset.getTopic(), offset.getPartition(), offset.getNextOffset())));
        return new Request(statement(message), offsets);
    }

    private Statement statement(QueryRequest message) {
        if (message.hasSql()) {
            List<@Nullable Object> parameters = new ArrayList<>();
            message.getParametersList().forEach(value -> parameters.add(StructuredQueries.value(value)));
            return parser.parse(message.getSql()).bind(parameters);
        }
        if (!message.hasStructured()) {
            throw CubeforestException.invalid("the request needs 'sql' or 'structured'");
        }
        if (message.getParametersCount() > 0) {
            throw CubeforestException.invalid("'parameters' go with 'sql'; a structured query holds its own literals");
        }
        return StructuredQueries.read(message.getStructured());
    }
}
