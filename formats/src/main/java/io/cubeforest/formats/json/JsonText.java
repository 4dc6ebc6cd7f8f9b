package io.cubeforest.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.cubeforest.error.BadEventException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Parses JSON with one leniency for files and topics: comments, a trailing comma, and Python's NaN and Infinity. */
public final class JsonText {
    public static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private static final Pattern NESTED_START = Pattern.compile("\\s*+(?:\\{|\\[\\s*+\\{|\"\\s*+[{\\[])");

    private interface Source {
        JsonParser open() throws IOException;
    }

    private JsonText() {}

    /** Returns the values that stand one after another in UTF-8, or throws {@link BadEventException}. */
    static List<@Nullable Object> values(byte[] json, int offset, int length) {
        return values(() -> FACTORY.createParser(json, offset, length));
    }

    static List<@Nullable Object> values(String json) {
        return values(() -> FACTORY.createParser(json));
    }

    private static List<@Nullable Object> values(Source source) {
        try (JsonParser parser = source.open()) {
            List<@Nullable Object> values = JsonObject.parseAll(parser);
            if (values.isEmpty()) {
                throw new BadEventException("the JSON is empty");
            }
            return values;
        } catch (IOException e) {
            throw new BadEventException(reason(e));
        }
    }

    /** Tells whether text starts as an object, a list of objects, or such JSON in quotes once more. */
    static boolean startsNested(String text) {
        return NESTED_START.matcher(text).lookingAt();
    }

    /**
     * Returns the one value that text holds as JSON, plainly or in base 64, or null if it holds none.
     *
     * @throws BadEventException if it only starts like JSON
     */
    static @Nullable Object inside(String text) {
        // Base 64 spells the start of an object with "ey" or "ew".
        String json = text.startsWith("ey") || text.startsWith("ew") ? fromBase64(text) : text;
        if (!startsNested(json)) {
            return null;
        }
        List<@Nullable Object> values = values(json);
        if (values.size() > 1) {
            throw new BadEventException("the JSON inside a string goes on after its first value");
        }
        return values.get(0) instanceof String again ? inside(again) : values.get(0);
    }

    /** Returns the single value that text spells as a JSON string or with a tag such as {@code $oid}, or else the text. */
    public static Object untagged(String text) {
        try {
            List<@Nullable Object> held = text.startsWith("\"") || text.startsWith("{") ? values(text) : List.of();
            Object value = held.size() == 1 ? held.get(0) : null;
            if (value instanceof JsonObject object) {
                value = JsonValues.tagged(object);
            }
            return value instanceof String || value instanceof Number ? value : text;
        } catch (BadEventException onlyText) {
            return text;
        }
    }

    /** Returns the list that text holds as JSON, and any other value as it is. */
    static @Nullable Object asList(@Nullable Object value) {
        try {
            List<@Nullable Object> held =
                    value instanceof String text && text.stripLeading().startsWith("[") ? values(text) : List.of();
            return held.size() == 1 ? held.get(0) : value;
        } catch (BadEventException onlyText) {
            return value;
        }
    }

    private static String fromBase64(String text) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(Base64.getDecoder().decode(text)))
                    .toString();
        } catch (IllegalArgumentException | CharacterCodingException e) {
            return text;
        }
    }

    /** Puts a parser's complaint into words. */
    public static String reason(IOException mistake) {
        String message = String.valueOf(
                mistake instanceof JsonProcessingException parsing
                        ? parsing.getOriginalMessage()
                        : mistake.getMessage());
        return mistake instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")
                ? "the JSON is cut off"
                : "not valid JSON: " + message.replaceFirst(": enable `.*", "");
    }

    /** Writes a parsed value again. */
    static String format(@Nullable Object value) {
        if (value instanceof JsonObject object) {
            return IntStream.range(0, object.size())
                    .mapToObj(i -> format(object.key(i)) + ":" + format(object.value(i)))
                    .collect(Collectors.joining(",", "{", "}"));
        }
        if (value instanceof List<?> list) {
            return list.stream().map(JsonText::format).collect(Collectors.joining(",", "[", "]"));
        }
        return value instanceof String text
                ? '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"'
                : String.valueOf(value);
    }
}
