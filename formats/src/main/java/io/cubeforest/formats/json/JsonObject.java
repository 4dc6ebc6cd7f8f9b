package io.cubeforest.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.Numbers;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A parsed object. Its values are objects, {@link Long}, {@link BigDecimal}, text, booleans, lists and nulls. */
final class JsonObject {
    /** The most values in one record, which bounds its memory. */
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

    /** Returns the position of the first key that differs from this one at most in case, or -1. */
    int indexOfAnyCase(String key) {
        for (int i = 0; i < keys.size(); i++) {
            if (keys.get(i).equalsIgnoreCase(key)) {
                return i;
            }
        }
        return -1;
    }

    /** Returns a copy with another value at one position. */
    JsonObject with(int index, @Nullable Object value) {
        JsonObject copy = new JsonObject();
        copy.keys.addAll(keys);
        copy.values.addAll(values);
        copy.values.set(index, value);
        return copy;
    }

    /** Returns a copy with a value under a key, in place of any that the key has in some case. */
    JsonObject with(String key, @Nullable Object value) {
        JsonObject copy = without(key::equalsIgnoreCase);
        copy.keys.add(key);
        copy.values.add(value);
        return copy;
    }

    /** Returns a copy in which another object's values stand in place of its own. */
    JsonObject overlaid(JsonObject other) {
        JsonObject copy = without(Set.copyOf(other.keys)::contains);
        copy.keys.addAll(other.keys);
        copy.values.addAll(other.values);
        return copy;
    }

    JsonObject without(Predicate<String> unwanted) {
        JsonObject copy = new JsonObject();
        for (int i = 0; i < size(); i++) {
            if (!unwanted.test(keys.get(i))) {
                copy.keys.add(keys.get(i));
                copy.values.add(values.get(i));
            }
        }
        return copy;
    }

    /** Parses all that the parser has left. */
    static List<@Nullable Object> parseAll(JsonParser parser) throws IOException {
        Builder builder = new Builder(parser);
        List<@Nullable Object> all = new ArrayList<>(1);
        while (parser.nextToken() != null) {
            all.add(builder.value(1));
        }
        return all;
    }

    private static final class Builder {
        final JsonParser parser;
        int count;

        Builder(JsonParser parser) {
            this.parser = parser;
        }

        @Nullable
        Object value(int depth) throws IOException {
            if (depth > DEPTH_MAX) {
                throw new BadEventException("the JSON is nested more than " + DEPTH_MAX + " deep");
            }
            if (++count > VALUES_MAX) {
                throw new BadEventException("the JSON has more than " + VALUES_MAX + " values");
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
                object.keys.add(key);
                object.values.add(value(depth + 1));
            }
            return object;
        }

        private List<@Nullable Object> array(int depth) throws IOException {
            List<@Nullable Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(depth + 1));
            }
            return items;
        }
    }
}
