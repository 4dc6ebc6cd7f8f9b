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
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Reads a request's body strictly, and checks the values in it. */
final class JsonBody {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private JsonBody() {}

    static JsonNode read(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(Limits.REQUEST_BYTES_MAX + 1);
        if (bytes.length > Limits.REQUEST_BYTES_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "the request is over the limit of %,d bytes".formatted(Limits.REQUEST_BYTES_MAX));
        }
        try {
            return JSON.readTree(bytes);
        } catch (IOException | NumberFormatException e) {
            String reason = e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage();
            throw new CubeforestException(CubeforestException.Kind.INVALID, "the body is not valid JSON: " + reason, e);
        }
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
