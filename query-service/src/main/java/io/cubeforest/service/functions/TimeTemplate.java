package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.TEXT;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a template of {@code to_char} or {@code to_timestamp}, such as {@code YYYY-MM-DD}, into its items. */
final class TimeTemplate {
    /** Patterns that may be in capitals or in lower case, each before any that it starts with. */
    private static final String NUMBERS = "CC|DDD|DD|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|MI|MM|MS|Q|RM"
            + "|SSSSS|SSSS|SS|TZH|TZM|TZ|OF|US|WW|W|Y,YYY|YYYY|YYY|YY|Y";

    private static final String WORDS = "A\\.[DM]\\.|B\\.C\\.|P\\.M\\.|AD|AM|BC|PM|DAY|DY|MONTH|MON";
    private static final Pattern FIELD = Pattern.compile("(FM|fm|TM|tm)?(Month|Mon|Day|Dy|"
            + String.join("|", WORDS, NUMBERS, WORDS.toLowerCase(Locale.ROOT), NUMBERS.toLowerCase(Locale.ROOT))
            + ")(TH|th|SP)?");
    private static final Pattern TEXT =
            Pattern.compile("(?:FM|fm|TM|tm)?(?:\"((?:[^\"\\\\]++|\\\\.?)*+)\"?|(?:\\\\(?=\"))?(.?))", Pattern.DOTALL);
    private static final Pattern ESCAPE = Pattern.compile("\\\\(.)", Pattern.DOTALL);
    private static final int CHARS_MAX = 1_000;

    /**
     * A field, or else text that stands for itself.
     *
     * @param text a field's pattern as it was written, whose case is that of the words that it gives
     * @param prefix {@code FM}, {@code TM} or nothing
     * @param suffix {@code TH}, {@code th} or nothing
     */
    record Item(boolean isField, String text, String prefix, String suffix, boolean quoted) {
        String pattern() {
            return text.toUpperCase(Locale.ROOT);
        }
    }

    private TimeTemplate() {}

    static List<Item> items(String template) {
        if (template.length() > CHARS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a template is limited to 1,000 characters");
        }
        List<Item> items = new ArrayList<>();
        Matcher field = FIELD.matcher(template);
        Matcher text = TEXT.matcher(template);
        for (int at = 0; at < template.length(); ) {
            if (field.region(at, template.length()).lookingAt()) {
                String prefix = Objects.toString(field.group(1), "").toUpperCase(Locale.ROOT);
                items.add(new Item(
                        true,
                        field.group(2),
                        prefix,
                        Objects.toString(field.group(3), "").replace("SP", ""),
                        false));
                at = field.end();
            } else if (text.region(at, template.length()).lookingAt()) {
                boolean quoted = text.group(1) != null;
                items.add(new Item(
                        false,
                        quoted ? ESCAPE.matcher(text.group(1)).replaceAll("$1") : text.group(2),
                        "",
                        "",
                        quoted));
                at = text.end();
            }
        }
        return items;
    }

    static SqlException unsupported(Item field, String function) {
        return SqlState.FEATURE_NOT_SUPPORTED.error("the pattern " + field.text() + " is not supported in " + function);
    }
}
