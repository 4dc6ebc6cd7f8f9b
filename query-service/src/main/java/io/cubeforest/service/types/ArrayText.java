package io.cubeforest.service.types;

import com.google.common.base.CharMatcher;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of an array, such as <code>{a,"b c",NULL}</code>. */
final class ArrayText {
    private static final CharMatcher BLANK = CharMatcher.anyOf(" \t\n\r\f\013");
    private static final CharMatcher SPECIAL = BLANK.or(CharMatcher.anyOf("{},\"\\"));
    private static final Pattern ELEMENT =
            Pattern.compile("\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"\\s*+|([^{},\"\\\\]++))(,|\\z)", Pattern.DOTALL);
    private static final Pattern ESCAPE = Pattern.compile("\\\\(.)", Pattern.DOTALL);

    private ArrayText() {}

    static List<@Nullable Object> parse(SqlType type, String written, Session session) {
        String text = BLANK.trimFrom(written);
        if (!text.startsWith("{") || !text.endsWith("}")) {
            throw TextInput.invalid(type, written);
        }
        String inside = BLANK.trimFrom(text.substring(1, text.length() - 1));
        if (inside.startsWith("{")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("an array must have one dimension");
        }
        List<@Nullable Object> values = new ArrayList<>();
        Matcher element = ELEMENT.matcher(inside);
        for (boolean more = !inside.isEmpty(); more; element.region(element.end(), inside.length())) {
            if (!element.lookingAt()) {
                throw TextInput.invalid(type, written);
            }
            boolean quoted = element.group(1) != null;
            String value =
                    quoted ? ESCAPE.matcher(element.group(1)).replaceAll("$1") : BLANK.trimFrom(element.group(2));
            values.add(
                    !quoted && value.equalsIgnoreCase("null") ? null : TextInput.parse(type.element(), value, session));
            more = !element.group(3).isEmpty();
        }
        return values;
    }

    static String format(SqlType type, List<?> values, Session session) {
        StringJoiner text = new StringJoiner(",", "{", "}");
        for (Object value : values) {
            text.add(value == null ? "NULL" : quoted(TextOutput.format(type.element(), value, session)));
        }
        return text.toString();
    }

    private static String quoted(String element) {
        return element.isEmpty() || element.equalsIgnoreCase("null") || SPECIAL.matchesAnyOf(element)
                ? '"' + element.replace("\\", "\\\\").replace("\"", "\\\"") + '"'
                : element;
    }
}
