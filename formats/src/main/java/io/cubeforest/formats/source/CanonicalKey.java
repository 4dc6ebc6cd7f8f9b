package io.cubeforest.formats.source;

import io.cubeforest.formats.event.KeyEncoder;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Spells a key in one way, whichever format its values came in. Stores hold hashes of this text, so it must never change.
 * Text is taken for another type only where two different keys are most unlikely to be spelt so: "007" is not 7.
 */
final class CanonicalKey {
    private static final Pattern WHOLE = Pattern.compile("-?(0|[1-9]\\d*)\\.0+");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern TIME =
            Pattern.compile("\\d{4}-\\d\\d-\\d\\d[T ]\\d\\d:\\d\\d[\\d:.]*(Z|[+-]\\d\\d(:\\d\\d)?)?");

    private CanonicalKey() {}

    /** Returns the key, or null if one of its values is. */
    static @Nullable String of(List<@Nullable Object> values) {
        List<@Nullable Object> plain = new ArrayList<>(values.size());
        for (Object value : values) {
            plain.add(value instanceof String text ? typed(text) : value);
        }
        return KeyEncoder.of(plain);
    }

    private static Object typed(String text) {
        if (text.indexOf('.') > 0 && WHOLE.matcher(text).matches()) {
            return text.substring(0, text.indexOf('.'));
        }
        if (text.length() < "2026-03-01 10:00".length()) {
            return text;
        }
        if (UUID.matcher(text).matches()) {
            return text.toLowerCase(Locale.ROOT);
        }
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            return text;
        }
        try {
            String iso = text.replace(' ', 'T');
            return time.group(1) == null
                    ? LocalDateTime.parse(iso)
                    : OffsetDateTime.parse(iso).toInstant();
        } catch (DateTimeParseException onlyText) {
            return text;
        }
    }
}
