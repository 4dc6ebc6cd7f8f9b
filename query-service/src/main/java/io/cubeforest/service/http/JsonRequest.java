package io.cubeforest.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.Request;
import io.cubeforest.sql.Literals;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The body of {@code POST /v1/query}. */
record JsonRequest(Request request, @Nullable Duration timeout) {
    static JsonRequest read(InputStream in) throws IOException {
        return of(JsonBody.read(in), List.of("sql", "parameters", "min_offsets", "timeout_ms"));
    }

    /** Reads an object that may have only these keys. */
    static JsonRequest of(JsonNode body, List<String> keys) {
        if (!body.path("sql").isTextual()) {
            throw CubeforestException.invalid(
                    "the body must be a JSON object such as {\"sql\": \"SELECT count(*) FROM sales\"}");
        }
        JsonBody.allowOnly(body, keys);
        List<@Nullable Object> parameters = new ArrayList<>();
        JsonBody.array(body, "parameters").forEach(node -> parameters.add(parameter(node)));
        Duration timeout =
                body.has("timeout_ms") ? Duration.ofMillis(JsonBody.whole(body, "timeout_ms", Long.MAX_VALUE)) : null;
        return new JsonRequest(new Request.Sql(body.path("sql").textValue(), parameters, minOffsets(body)), timeout);
    }

    static List<Offset> minOffsets(JsonNode body) {
        List<Offset> offsets = new ArrayList<>();
        JsonBody.array(body, "min_offsets").forEach(node -> offsets.add(offset(node)));
        return offsets;
    }

    private static @Nullable Object parameter(JsonNode node) {
        if (node.isNull() || node.isTextual()) {
            return node.textValue();
        }
        if (!node.isNumber()) {
            throw CubeforestException.invalid("a parameter must be a string, a number or null");
        }
        return node.isIntegralNumber() && node.canConvertToLong()
                ? (Object) node.longValue()
                : Literals.decimal(node.decimalValue().toString());
    }

    private static Offset offset(JsonNode node) {
        JsonBody.allowOnly(node, List.of("topic", "partition", "next_offset"));
        if (!node.path("topic").isTextual()) {
            throw CubeforestException.invalid("each of 'min_offsets' needs 'topic', 'partition' and 'next_offset'");
        }
        return new Offset(
                node.path("topic").textValue(),
                (int) JsonBody.whole(node, "partition", Integer.MAX_VALUE),
                JsonBody.whole(node, "next_offset", Long.MAX_VALUE));
    }
}
