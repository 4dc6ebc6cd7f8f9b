package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spells the values of key fields as text, so that the number 7 and the text "7" are one key. */
public final class KeyEncoder {
    private static final int CHARS_MAX = 1024;

    private KeyEncoder() {}

    /** Returns the key, or null if one of its values is. */
    public static @Nullable String of(List<@Nullable Object> values) {
        List<String> parts = new ArrayList<>();
        for (Object value : values) {
            if (value == null) {
                return null;
            }
            // Escaping keeps (a|b, c) apart from (a, b|c).
            parts.add(
                    values.size() == 1
                            ? text(value)
                            : text(value).replace("\\", "\\\\").replace("|", "\\|"));
        }
        String key = String.join("|", parts);
        if (key.length() > CHARS_MAX) {
            throw new BadEventException("the key " + Fields.quote(key) + " is over " + CHARS_MAX + " characters");
        }
        return key;
    }

    /** Returns the values of a key that has so many, each spelt as a key of its own. */
    public static List<String> parts(String key, int count) {
        if (count == 1) {
            return List.of(key);
        }
        List<String> parts = new ArrayList<>(count);
        StringBuilder part = new StringBuilder();
        boolean escaped = false;
        for (int i = 0; i < key.length(); i++) {
            char next = key.charAt(i);
            if (!escaped && next == '|') {
                parts.add(part.toString());
                part.setLength(0);
            } else if (escaped || next != '\\') {
                part.append(next);
            }
            escaped = !escaped && next == '\\';
        }
        parts.add(part.toString());
        return parts;
    }

    private static String text(Object value) {
        if (value instanceof Float number) {
            return text(Numbers.shortest(exact(number, 0x1p24).floatValue()));
        }
        if (value instanceof Double number) {
            return text(Numbers.shortest(exact(number, 0x1p53).doubleValue()));
        }
        if (value instanceof BigDecimal number) {
            return Numbers.text(number);
        }
        return value.toString();
    }

    private static Number exact(Number value, double limit) {
        if (Math.abs(value.doubleValue()) < limit) {
            return value;
        }
        throw new BadEventException("the key " + value + " is a floating-point number that has lost its last digits");
    }
}
