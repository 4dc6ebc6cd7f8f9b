package io.cubeforest.ingest.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.event.Numbers;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A parsed object. Its values are objects, {@link Long}, {@link BigDecimal}, text, booleans, lists and nulls. */
final class JsonObject {
    /** The most values in one event, which bounds its memory. */
    static final int VALUES_MAX = 200_000;

    static final int DEPTH_MAX = 64;

    // Keys may repeat, which matters only if a wanted field is among them.
    private final List<String> keys = new ArrayList<>();
    private final List<@Nullable Object> values = new ArrayList<>();

    int size() {
        return keys.size();
    }

    String key(int index) {
        return keys.get(index);
    }

    @Nullable
    Object value(int index) {
        return values.get(index);
    }

    boolean has(String key) {
        return keys.contains(key);
    }

    /** Returns the value under exactly this key, or null. */
    @Nullable
    Object get(String key) {
        int index = keys.indexOf(key);
        if (index != keys.lastIndexOf(key)) {
            throw new BadEventException("a JSON object has the key " + Fields.quote(key) + " twice");
        }
        return index < 0 ? null : values.get(index);
    }

    /** Parses the value at the parser's current token. It is consumed whole even if it passes a bound. */
    static @Nullable Object parse(JsonParser parser) throws IOException {
        Builder builder = new Builder(parser);
        Object value = builder.value(1);
        if (builder.excess != null) {
            throw new BadEventException("the JSON " + builder.excess);
        }
        return value;
    }

    private static final class Builder {
        final JsonParser parser;
        int count;

        @Nullable
        String excess;

        Builder(JsonParser parser) {
            this.parser = parser;
        }

        @Nullable
        Object value(int depth) throws IOException {
            if (depth > DEPTH_MAX) {
                excess = "is nested more than " + DEPTH_MAX + " deep";
            } else if (++count > VALUES_MAX) {
                excess = "has more than " + VALUES_MAX + " values";
            }
            if (excess != null) {
                parser.skipChildren();
                return null;
            }
            return switch (parser.currentToken()) {
                case START_OBJECT -> object(depth);
                case START_ARRAY -> array(depth);
                case VALUE_STRING -> parser.getText();
                case VALUE_NUMBER_INT ->
                    parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                            ? decimal()
                            : (Object) parser.getLongValue();
                case VALUE_NUMBER_FLOAT -> decimal();
                case VALUE_TRUE -> true;
                case VALUE_FALSE -> false;
                default -> null;
            };
        }

        /** A number with an absurd exponent stays text, and is an error only if it is wanted as a number. */
        private Object decimal() throws IOException {
            return Objects.requireNonNullElse(Numbers.parse(parser.getText()), parser.getText());
        }

        private JsonObject object(int depth) throws IOException {
            JsonObject object = new JsonObject();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                Object value = value(depth + 1);
                if (excess == null) {
                    object.keys.add(key);
                    object.values.add(value);
                }
            }
            return object;
        }

        private List<@Nullable Object> array(int depth) throws IOException {
            List<@Nullable Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                Object item = value(depth + 1);
                if (excess == null) {
                    items.add(item);
                }
            }
            return items;
        }
    }
}
