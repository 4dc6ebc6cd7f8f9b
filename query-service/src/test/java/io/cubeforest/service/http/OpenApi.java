package io.cubeforest.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The OpenAPI file. Its check is stricter than JSON Schema's, since a key that is not described is a fault too. */
public final class OpenApi {
    public static final JsonNode FILE = new ObjectMapper()
            .valueToTree(new Load(LoadSettings.builder().build())
                    .loadFromInputStream(HttpRoutes.class.getResourceAsStream("openapi.yaml")));

    private OpenApi() {}

    public static JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? FILE.requiredAt(node.get("$ref").asText().substring(1)) : node;
    }

    public static JsonNode schema(String name) {
        return FILE.requiredAt("/components/schemas/" + name);
    }

    /** Returns the ways in which a value departs from a schema. */
    public static List<String> faults(JsonNode value, JsonNode described) {
        JsonNode schema = resolved(described);
        if (schema.has("oneOf")) {
            long fitting = schema.get("oneOf")
                    .valueStream()
                    .filter(one -> faults(value, one).isEmpty())
                    .count();
            return fitting == 1 ? List.of() : List.of(value + " fits " + fitting + " of " + schema);
        }
        JsonNode types = schema.required("type");
        if ((types.isArray() ? types.valueStream() : Stream.of(types)).noneMatch(type -> is(value, type.asText()))
                || (schema.has("enum") && schema.get("enum").valueStream().noneMatch(value::equals))) {
            return List.of(value + " is not " + schema);
        }
        List<String> faults = new ArrayList<>();
        if (value.isArray()) {
            value.forEach(item -> faults.addAll(faults(item, schema.required("items"))));
        } else if (value.isObject()) {
            schema.path("required")
                    .valueStream()
                    .filter(key -> !value.has(key.asText()))
                    .forEach(key -> faults.add(key + " is missing"));
            JsonNode properties = schema.required("properties");
            value.forEachEntry((key, item) -> faults.addAll(
                    properties.has(key) ? faults(item, properties.get(key)) : List.of(key + " is not described")));
        }
        return faults;
    }

    private static boolean is(JsonNode value, String type) {
        return type.equals("integer") ? value.isIntegralNumber() : type.equals(Json.word(value.getNodeType()));
    }
}
