package io.cubeforest.formats.source;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.WrittenDate;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a condition's values as numbers, times, truth values or text, and compares them. */
final class Coercions {
    private static final Pattern ISO_TIME = Pattern.compile("\\d{4}-\\d\\d-\\d\\d([T ]\\d\\d:\\d\\d.*)?");
    private static final Set<String> TRUE = Set.of("true", "t", "yes", "y", "on", "1");
    private static final Set<String> FALSE = Set.of("false", "f", "no", "n", "off", "0");

    private final Conventions conventions;
    private final Map<String, TimeParser> parsers = new HashMap<>();

    Coercions(Conventions conventions) {
        this.conventions = conventions;
        parsers.put("", new TimeParser(conventions.timeSettings(""), conventions.zone(), null, null));
    }

    static boolean spellsTime(String text) {
        return ISO_TIME.matcher(text).matches();
    }

    /** Returns the sign of the difference, or null if either is null. */
    @Nullable
    Integer compare(Operand left, Operand right, IntFunction<@Nullable Object> fields) {
        Object a = left.of(fields);
        Object b = right.of(fields);
        if (a == null || b == null) {
            return null;
        }
        ValueType type = left.type().compareTo(right.type()) > 0 ? left.type() : right.type();
        return switch (type == ValueType.ANY || type == ValueType.TEXT ? typeOfBoth(type, a, b) : type) {
            case NUMBER -> compare(number(left, a), number(right, b));
            case BOOLEAN -> compare(truth(left, a), truth(right, b));
            case TIME, TIME_IN_TEXT -> compare(instant(left, a), instant(right, b));
            case ANY, TEXT -> text(a).equals(text(b)) ? 0 : Arrays.compare(codePoints(a), codePoints(b));
        };
    }

    private static int[] codePoints(Object value) {
        return text(value).codePoints().toArray();
    }

    private static <T extends Comparable<T>> @Nullable Integer compare(@Nullable T a, @Nullable T b) {
        return a == null || b == null ? null : a.compareTo(b);
    }

    /** Two fields are compared as what they both look like, and a field with text only as what the field is. */
    private static ValueType typeOfBoth(ValueType declared, Object a, Object b) {
        boolean byLooks = declared == ValueType.ANY;
        if ((byLooks || a instanceof BigDecimal || b instanceof BigDecimal) && isNumber(a) && isNumber(b)) {
            return ValueType.NUMBER;
        }
        return byLooks && (a instanceof Temporal || b instanceof Temporal || (isDate(a) && isDate(b)))
                ? ValueType.TIME
                : ValueType.TEXT;
    }

    private static boolean isNumber(Object value) {
        return value instanceof BigDecimal
                || (value instanceof String text && WrittenNumber.of(text) != null && !isDateWithDots(text));
    }

    private static boolean isDateWithDots(String text) {
        return text.indexOf('.') != text.lastIndexOf('.') && isDate(text);
    }

    private static boolean isDate(Object value) {
        return value instanceof String text && WrittenDate.of(text) != null;
    }

    static String text(Object value) {
        if (value instanceof BigDecimal number) {
            return Numbers.text(number);
        }
        return value instanceof LocalDateTime time
                ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time)
                : value.toString();
    }

    /** Blank text is null here and below, as an empty cell is. */
    @Nullable
    BigDecimal number(Operand operand, @Nullable Object value) {
        if (value == null || value instanceof BigDecimal) {
            return (BigDecimal) value;
        }
        String text = text(value);
        WrittenNumber written = value instanceof String ? WrittenNumber.of(text) : null;
        BigDecimal number = written == null ? null : written.value(mark(operand, text, written));
        if (number == null && !text.isBlank()) {
            throw bad(operand, text, "is not a number");
        }
        return number;
    }

    private DecimalMark mark(Operand operand, String text, WrittenNumber number) {
        if (!number.isAmbiguous()) {
            return number.fits(DecimalMark.POINT) ? DecimalMark.POINT : DecimalMark.COMMA;
        }
        DecimalMark mark = operand.field().isEmpty() && number.has(DecimalMark.POINT)
                ? DecimalMark.POINT
                : conventions.mark(number);
        if (mark == null) {
            throw bad(operand, text, "may have a thousands separator or three decimal places");
        }
        return mark;
    }

    @Nullable
    Boolean truth(Operand operand, @Nullable Object value) {
        String word = value == null ? "" : text(value).strip().toLowerCase(Locale.ROOT);
        if (!word.isEmpty() && !TRUE.contains(word) && !FALSE.contains(word)) {
            throw bad(operand, word, "is neither true nor false");
        }
        return word.isEmpty() ? null : TRUE.contains(word);
    }

    /** A date stands for its first moment, and a time with no zone is in the cube's. */
    @Nullable
    Instant instant(Operand operand, @Nullable Object value) {
        if (value == null || (value instanceof String text && text.isBlank())) {
            return null;
        }
        Temporal time;
        try {
            time = value instanceof Temporal given
                    ? given
                    : parsers.computeIfAbsent(operand.field(), conventions::timeParser)
                            .parse(text(value));
        } catch (BadEventException e) {
            throw bad(operand, text(value), String.valueOf(e.getMessage()));
        }
        if (time instanceof Instant instant) {
            if (operand.type() == ValueType.TIME
                    || !conventions.timeSettings(operand.field()).isWallClock()) {
                return instant;
            }
            time = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
        }
        LocalDateTime local = time instanceof LocalDate day ? day.atStartOfDay() : LocalDateTime.from(time);
        return local.atZone(conventions.zone()).toInstant();
    }

    @Nullable
    LocalDate date(Operand operand, @Nullable Object value) {
        Instant instant = instant(operand, value);
        return instant == null ? null : LocalDate.ofInstant(instant, conventions.zone());
    }

    private static BadEventException bad(Operand operand, String text, String reason) {
        return new BadEventException("%s%s %s, so 'where' cannot be tried"
                .formatted(
                        operand.field().isEmpty() ? "" : "field '" + operand.field() + "': ",
                        Fields.quote(text),
                        reason));
    }
}
