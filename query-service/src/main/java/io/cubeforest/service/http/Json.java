package io.cubeforest.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializerBase;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.tuning.Proposal;
import io.javalin.http.Context;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Locale;

/** Writes records as JSON, with their components' names in snake case. */
public final class Json {
    static final String TYPE = "application/json";

    private static final JsonMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .addModule(new SimpleModule()
                    .addSerializer(Instant.class, ToStringSerializer.instance)
                    .addSerializer(LocalDate.class, ToStringSerializer.instance)
                    .addSerializer(Proposal.Change.class, new ToStringSerializerBase(Proposal.Change.class) {
                        @Override
                        public String valueToString(Object change) {
                            return word((Proposal.Change) change);
                        }
                    }))
            .build();

    private Json() {}

    public static ObjectNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    static void send(Context context, Object value) {
        context.contentType(TYPE).result((tree(value) + "\n").getBytes(UTF_8));
    }

    static JsonNode error(CubeforestException failure) {
        return MAPPER.createObjectNode().put("error", failure.getMessage()).put("kind", word(failure.kind()));
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
