package io.cubeforest.ingest.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Debezium;
import io.cubeforest.ingest.event.FieldPath;
import io.cubeforest.ingest.event.FieldSink;
import io.cubeforest.ingest.event.Fields;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the wanted fields of JSON objects. A missing key is null. One thread uses it at a time. */
public final class JsonEventReader {
    private static final int FOLDED_KEYS_MAX = 4096;
    private static final int FOLDED_KEY_CHARS_MAX = 200;
    private static final Set<String> CHANGES = Set.of("c", "r", "u", "d", "t", "m");
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .build();

    /** The value at the end of a path. */
    private record Found(String key, @Nullable Object value, JsonType type) {}

    private final Fields fields;
    private final JsonValues values;
    private final Map<String, String> foldedKeys = new HashMap<>();

    public JsonEventReader(Fields fields) {
        this.fields = fields;
        this.values = new JsonValues(fields);
    }

    /** Reads bytes that hold one object and nothing else, or throws {@link BadEventException}. */
    public void read(byte[] json, int offset, int length, FieldSink sink) {
        read(json, offset, length, JsonType.NONE, sink);
    }

    /** Reads bytes that hold one object of a known type. */
    public void read(byte[] json, int offset, int length, JsonType type, FieldSink sink) {
        event(parse(json, offset, length), type, sink);
    }

    /**
     * Reads the value at a parser's current token, and leaves the parser on its last token.
     *
     * @throws BadEventException after which the parser can go on to the next value
     * @throws IOException if the text is not JSON
     */
    public void read(JsonParser parser, FieldSink sink) throws IOException {
        event(JsonObject.parse(parser), JsonType.NONE, sink);
    }

    static @Nullable Object parse(byte[] json, int offset, int length) {
        try (JsonParser parser = JSON.createParser(json, offset, length)) {
            if (parser.nextToken() == null) {
                throw new BadEventException("the JSON is empty");
            }
            Object value = JsonObject.parse(parser);
            if (parser.nextToken() != null) {
                throw new BadEventException("the JSON goes on after its first value");
            }
            return value;
        } catch (JsonEOFException e) {
            throw new BadEventException("the JSON is cut off");
        } catch (IOException e) {
            String reason = String.valueOf(
                    e instanceof JsonProcessingException mistake ? mistake.getOriginalMessage() : e.getMessage());
            throw new BadEventException(
                    reason.startsWith("Unexpected end-of-input") ? "the JSON is cut off" : "not valid JSON: " + reason);
        }
    }

    private void event(@Nullable Object value, JsonType given, FieldSink sink) {
        if (!(value instanceof JsonObject object)) {
            throw new BadEventException("the JSON is not an object");
        }
        if (isConnectWrapper(object)) {
            event(object.get("payload"), JsonType.ofConnect(object.get("schema")), sink);
            return;
        }
        JsonObject row = changedRow(object, sink);
        JsonType rowType = row == null ? JsonType.NONE : given.field("after");
        for (FieldPath path : fields.paths()) {
            // The row's columns are named without "after.", and hide the envelope's own fields.
            Found found = row == null ? null : find(row, rowType, path);
            if (found == null) {
                found = find(object, given, path);
            }
            if (found != null && found.value() != null) {
                values.give(sink, path.field(), found.value(), found.type());
            }
        }
    }

    private boolean isConnectWrapper(JsonObject object) {
        return object.size() == 2
                && object.has("schema")
                && object.has("payload")
                && fields.paths().stream().allMatch(path -> path.through("payload") == null);
    }

    /** Tells the sink of a Debezium change, and returns the envelope's new row. Returns null for any other object. */
    private static @Nullable JsonObject changedRow(JsonObject object, FieldSink sink) {
        if (object.get(Debezium.FLAT_OPERATION) instanceof String operation) {
            sink.change(operation);
        }
        if (String.valueOf(object.get(Debezium.FLAT_DELETED)).equals("true")) {
            sink.change("d");
        }
        if (!(object.get("op") instanceof String operation)) {
            return null;
        }
        boolean hasRow = object.get("after") instanceof JsonObject || object.get("before") instanceof JsonObject;
        boolean hasEnvelopeKeys = object.has("after") || (object.has("source") && object.has("ts_ms"));
        if (!hasRow && !(hasEnvelopeKeys && CHANGES.contains(operation))) {
            return null;
        }
        sink.change(operation);
        if (object.get("after") instanceof JsonObject row) {
            return row;
        }
        if (operation.equals("d")) {
            return new JsonObject();
        }
        throw new BadEventException("the Debezium change has no object under 'after'");
    }

    private @Nullable Found find(JsonObject object, JsonType type, FieldPath path) {
        Found found = null;
        for (int i = 0; i < object.size(); i++) {
            String key = object.key(i);
            FieldPath rest = path.through(fold(key));
            Found next = null;
            if (rest != null && rest.hasArrived()) {
                next = new Found(key, object.value(i), type.field(key));
            } else if (rest != null && object.value(i) instanceof JsonObject inner) {
                Found inside = find(inner, type.field(key), rest);
                next = inside == null ? null : new Found(key + "." + inside.key(), inside.value(), inside.type());
            } else if (rest != null && object.value(i) instanceof List) {
                throw fields.bad(path.field(), Fields.quote(key) + " is an array, which a dot cannot reach into");
            }
            if (next != null) {
                if (found != null) {
                    throw fields.ambiguous(path.field(), "the JSON", found.key(), next.key());
                }
                found = next;
            }
        }
        return found;
    }

    private String fold(String key) {
        String folded = foldedKeys.get(key);
        if (folded == null) {
            folded = Field.fold(key);
            if (foldedKeys.size() < FOLDED_KEYS_MAX && key.length() <= FOLDED_KEY_CHARS_MAX) {
                foldedKeys.put(key, folded);
            }
        }
        return folded;
    }
}
