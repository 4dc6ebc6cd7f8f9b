package io.cubeforest.service.http;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.Literals;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.Statement;
import io.cubeforest.service.sql.SqlParser;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The body of {@code POST /v1/query}. */
record JsonRequest(
        String sql,
        List<@Nullable Object> parameters,
        List<Offset> minOffsets,
        @Nullable Duration timeout) {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    static JsonRequest read(InputStream in) throws IOException {
        return of(body(in), List.of("sql", "parameters", "min_offsets", "timeout_ms"));
    }

    static JsonNode body(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(Limits.REQUEST_BYTES_MAX + 1);
        if (bytes.length > Limits.REQUEST_BYTES_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "the request is over the limit of %,d bytes".formatted(Limits.REQUEST_BYTES_MAX));
        }
        return parse(bytes);
    }

    /** Reads an object that may have only these keys. */
    static JsonRequest of(JsonNode body, List<String> keys) {
        if (!body.path("sql").isTextual()) {
            throw CubeforestException.invalid(
                    "the body must be a JSON object such as {\"sql\": \"SELECT count(*) FROM sales\"}");
        }
        allowOnly(body, keys);
        List<@Nullable Object> parameters = new ArrayList<>();
        array(body, "parameters").forEach(node -> parameters.add(parameter(node)));
        Duration timeout = body.has("timeout_ms") ? Duration.ofMillis(whole(body, "timeout_ms", Long.MAX_VALUE)) : null;
        return new JsonRequest(body.path("sql").textValue(), parameters, minOffsets(body), timeout);
    }

    static List<Offset> minOffsets(JsonNode body) {
        List<Offset> offsets = new ArrayList<>();
        array(body, "min_offsets").forEach(node -> offsets.add(offset(node)));
        return offsets;
    }

    Statement statement(SqlParser parser) {
        return parser.parse(sql).bind(parameters);
    }

    private static JsonNode parse(byte[] bytes) {
        try {
            return JSON.readTree(bytes);
        } catch (IOException | NumberFormatException e) {
            String reason = e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage();
            throw new CubeforestException(CubeforestException.Kind.INVALID, "the body is not valid JSON: " + reason, e);
        }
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
        allowOnly(node, List.of("topic", "partition", "next_offset"));
        if (!node.path("topic").isTextual()) {
            throw CubeforestException.invalid("each of 'min_offsets' needs 'topic', 'partition' and 'next_offset'");
        }
        return new Offset(
                node.path("topic").textValue(),
                (int) whole(node, "partition", Integer.MAX_VALUE),
                whole(node, "next_offset", Long.MAX_VALUE));
    }

    static long whole(JsonNode parent, String key, long max) {
        JsonNode node = parent.path(key);
        if (!node.isIntegralNumber() || !node.canConvertToLong() || node.longValue() < 0 || node.longValue() > max) {
            throw CubeforestException.invalid("'%s' must be a whole number from 0 to %d".formatted(key, max));
        }
        return node.longValue();
    }

    static JsonNode array(JsonNode parent, String key) {
        if (parent.hasNonNull(key) && !parent.path(key).isArray()) {
            throw CubeforestException.invalid("'" + key + "' must be an array");
        }
        return parent.path(key);
    }

    static void allowOnly(JsonNode node, List<String> keys) {
        node.fieldNames().forEachRemaining(key -> {
            if (!keys.contains(key)) {
                throw CubeforestException.invalid("unknown key '%s'; %s".formatted(key, Names.hint(key, keys)));
            }
        });
    }
}
