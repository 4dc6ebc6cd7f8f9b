package io.cubeforest.formats.json;

import io.cubeforest.error.BadEventException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a schema adds to a JSON value: that a number counts days, say, or that text is a decimal in base 64. The
 * schema is either Kafka Connect's own or a JSON Schema, where Connect puts a type's name in {@code title}.
 */
public final class JsonType {
    /** For JSON that has no schema. */
    public static final JsonType NONE = new JsonType(new JsonObject(), new JsonObject(), Map.of());

    private static final int HOPS_MAX = 16;

    private final JsonObject node;
    private final JsonObject document;
    private final Map<String, JsonObject> referenced;

    private JsonType(JsonObject node, JsonObject document, Map<String, JsonObject> referenced) {
        this.node = node;
        this.document = document;
        this.referenced = referenced;
    }

    /**
     * Parses a JSON Schema, with the texts that its {@code $ref}s name.
     *
     * @throws BadEventException if one is not JSON
     */
    public static JsonType ofJsonSchema(String schema, Map<String, String> referenced) {
        Map<String, JsonObject> documents = new HashMap<>();
        referenced.forEach((name, text) -> documents.put(name, document(text)));
        JsonObject root = document(schema);
        return new JsonType(root, root, documents).resolved();
    }

    private static JsonObject document(String text) {
        return JsonText.values(text).get(0) instanceof JsonObject object ? object : NONE.node;
    }

    static JsonType ofConnect(@Nullable Object schema) {
        return schema instanceof JsonObject object ? new JsonType(object, object, Map.of()) : NONE;
    }

    @Nullable
    String name() {
        Object name = node.has("title") ? node.get("title") : node.get("name");
        return name instanceof String text ? text : null;
    }

    /** Returns the scale of a Connect decimal, or null if this is another type or does not say. */
    @Nullable
    Integer scale() {
        Object parameters = node.has("parameters") ? node.get("parameters") : node.get("connect.parameters");
        String scale = parameters instanceof JsonObject object ? String.valueOf(object.get("scale")) : "";
        return scale.matches("-?\\d{1,9}") ? Integer.valueOf(scale) : null;
    }

    boolean isBytes() {
        return "bytes".equals(node.get("type")) || "bytes".equals(node.get("connect.type"));
    }

    JsonType field(String key) {
        if (this == NONE) {
            return NONE;
        }
        if (node.get("properties") instanceof JsonObject properties && properties.has(key)) {
            return at(properties.get(key)).resolved();
        }
        if (node.get("fields") instanceof List<?> fields) {
            for (Object field : fields) {
                if (field instanceof JsonObject object && key.equals(object.get("field"))) {
                    return at(object);
                }
            }
        }
        return at(node.has("values") ? node.get("values") : node.get("additionalProperties"))
                .resolved();
    }

    /** Returns the type of a list's elements. */
    JsonType items() {
        return at(node.get("items")).resolved();
    }

    private JsonType at(@Nullable Object other) {
        return other instanceof JsonObject object ? new JsonType(object, document, referenced) : NONE;
    }

    /** Follows references, and takes the one type of a choice between it and null. */
    private JsonType resolved() {
        JsonType type = this;
        for (int hop = 0; hop < HOPS_MAX; hop++) {
            JsonType next = type.node.get("$ref") instanceof String target ? type.follow(target) : type.onlyChoice();
            if (next == null) {
                return type;
            }
            type = next;
        }
        return NONE;
    }

    private JsonType follow(String target) {
        String[] parts = target.split("#", 2);
        JsonObject root = parts[0].isEmpty() ? document : referenced.getOrDefault(parts[0], NONE.node);
        Object found = root;
        for (String key : (parts.length == 1 ? "" : parts[1]).split("/", -1)) {
            if (!key.isEmpty()) {
                found = found instanceof JsonObject object
                        ? object.get(key.replace("~1", "/").replace("~0", "~"))
                        : null;
            }
        }
        return found instanceof JsonObject object ? new JsonType(object, root, referenced) : NONE;
    }

    private @Nullable JsonType onlyChoice() {
        if (node.has("properties") || !(node.get(node.has("oneOf") ? "oneOf" : "anyOf") instanceof List<?> choices)) {
            return null;
        }
        List<?> others = choices.stream()
                .filter(choice -> choice instanceof JsonObject object && !"null".equals(object.get("type")))
                .toList();
        return others.size() == 1 ? at(others.get(0)) : null;
    }
}
