package io.cubeforest.formats.value;

import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.BadEventException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads one field's time from text or a number, whether a file or a topic brought it. The result is a
 * {@link LocalDate}, a {@link LocalDateTime} that is taken as written, or an {@link Instant}.
 */
public final class TimeParser {
    private static final int CHARS_MAX = 100;
    private static final Pattern COMPACT = Pattern.compile("(19|20)\\d\\d[01]\\d[0-3]\\d(\\d{6})?");
    private static final Pattern DOT_NET = Pattern.compile("\\\\?/Date\\((-?\\d{1,15})(?:[-+]\\d{4})?\\)\\\\?/");

    /** From 1990 to 2100. A count that falls here is no date in digits, nor a recent time in another unit. */
    private static final long USUAL_SECOND_MIN = 631_152_000;

    private static final long USUAL_SECOND_END = 4_102_444_800L;

    private final TimeSettings settings;
    private final ZoneId cubeZone;
    private final @Nullable DatePattern pattern;
    private final @Nullable DateOrder order;
    private final @Nullable EpochUnit unit;
    private final boolean triesOtherSpellings;

    /** Values on a topic have no column. The cube's format outranks {@code columnOrder}, but not {@code columnUnit}. */
    public TimeParser(
            TimeSettings settings, ZoneId cubeZone, @Nullable DateOrder columnOrder, @Nullable EpochUnit columnUnit) {
        String format = settings.format();
        EpochUnit formatUnit = EpochUnit.ofFormat(format);
        String patternText = formatUnit == null ? format : null;
        DateOrder patternOrder = patternText == null ? null : DateOrder.ofPattern(patternText);
        this.settings = settings;
        this.cubeZone = cubeZone;
        this.pattern = patternText == null ? null : new DatePattern(patternText);
        this.order = patternOrder != null ? patternOrder : columnOrder;
        this.unit = columnUnit != null ? columnUnit : formatUnit;
        // Under a pattern such as yyyy-dd-MM, text that does not fit must not get a second reading as ISO.
        this.triesOtherSpellings = patternText == null || !patternText.matches("[yu]+[^yuM]*d.*");
    }

    public boolean hasPattern() {
        return pattern != null;
    }

    /** Tells whether a count, in whole seconds, needs none of the checks that {@link #parse} makes. */
    public static boolean isUsual(long epochSecond) {
        return epochSecond >= USUAL_SECOND_MIN && epochSecond < USUAL_SECOND_END;
    }

    /** Returns the count that text spells, or null. 20240131 is a date unless a unit was given. */
    public @Nullable BigDecimal count(String text) {
        if (unit == EpochUnit.SPREADSHEET && text.indexOf(',') > 0) {
            return WrittenNumber.parse(text, DecimalMark.COMMA);
        }
        BigDecimal number = Numbers.parse(text);
        return number != null && (unit != null || !COMPACT.matcher(text).matches()) ? number : null;
    }

    /** Reads text, or throws {@link BadEventException} with a reason that is meant to follow the quoted text. */
    public Temporal parse(String text) {
        Temporal time = text.length() > CHARS_MAX ? null : read(text.strip());
        if (time == null) {
            throw new BadEventException(
                    "is not a possible date or time" + (pattern == null ? "" : " in the format " + settings.format()));
        }
        if (time instanceof ZonedDateTime zoned) {
            return settings.isWallClock() ? zoned.toLocalDateTime() : zoned.toInstant();
        }
        return time;
    }

    private @Nullable Temporal read(String text) {
        if (pattern != null) {
            String format = Objects.requireNonNull(settings.format());
            Temporal time = pattern.parse(DigitDates.padded(text, format), cubeZone);
            if (time != null || !triesOtherSpellings) {
                return time;
            }
        }
        BigDecimal count = count(text);
        if (count != null) {
            return ofCount(text, count);
        }
        Matcher dotNet = DOT_NET.matcher(text);
        if (dotNet.matches()) {
            return EpochUnit.MILLIS.value(new BigDecimal(dotNet.group(1)));
        }
        WrittenDate date = WrittenDate.of(text);
        return date == null ? null : ofDate(date);
    }

    private @Nullable Temporal ofDate(WrittenDate date) {
        if (date.isMonthOnly() && settings.unit().compareTo(TimeUnit.MONTH) > 0) {
            throw new BadEventException("names no day; "
                    + (settings.isOfDimension()
                            ? "end the time dimension's levels at month"
                            : "make the attribute text"));
        }
        if (order != null || !date.needsOrder()) {
            return date.value(Objects.requireNonNullElse(order, DateOrder.YEAR_FIRST), cubeZone);
        }
        List<Temporal> readings = Arrays.stream(DateOrder.values())
                .map(each -> date.value(each, cubeZone))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        if (pattern == null && readings.size() > 1) {
            throw new BadEventException("has more than one reading; write it as 2024-03-01T13:45:00Z, " + "or give the "
                    + settings.owner() + " a format, such as d/M/yyyy or M/d/yyyy");
        }
        return pattern != null || readings.isEmpty() ? null : readings.get(0);
    }

    private @Nullable Temporal ofCount(String text, BigDecimal count) {
        if (unit == null && pattern != null && !EpochUnit.isSurelyMillis(count.doubleValue())) {
            return null;
        }
        EpochUnit assumed = Objects.requireNonNullElse(unit, EpochUnit.MILLIS);
        Temporal time = Math.abs((long) count.scale()) > Numbers.DIGITS_MAX ? null : assumed.value(count);
        String others = isDoubtful(text, time) ? otherReadings(text, count, assumed) : "";
        if (!others.isEmpty()) {
            throw new BadEventException("is an unlikely time in %s; %s%s"
                    .formatted(
                            assumed.format(),
                            others,
                            unit == null && time != null ? "; to insist, give it 'format: epoch_millis'" : ""));
        }
        if (time == null) {
            throw new BadEventException("is outside the years 1 to 9999; check the unit of time");
        }
        return time;
    }

    /** A unit that was named is doubted only where a coarser one would put every time: in 1970. */
    private boolean isDoubtful(String text, @Nullable Temporal time) {
        if (!(time instanceof ZonedDateTime zoned)) {
            return time == null;
        }
        if (unit == null) {
            return !isUsual(zoned.toEpochSecond()) || text.startsWith("0");
        }
        return unit != EpochUnit.MILLIS && zoned.getYear() == 1970;
    }

    private String otherReadings(String text, BigDecimal count, EpochUnit assumed) {
        List<String> formats = new ArrayList<>(DigitDates.patterns(text));
        EpochUnit likely = EpochUnit.likely(count.doubleValue(), count.doubleValue());
        if (likely == EpochUnit.SPREADSHEET && likely != assumed) {
            return "if it is a spreadsheet's count of days, load it from a file with --dates spreadsheet";
        }
        if (likely != null && likely != assumed) {
            formats.add(formats.isEmpty() || formats.get(0).startsWith("yyyy") ? formats.size() : 0, likely.format());
        }
        return formats.isEmpty()
                ? ""
                : formats.stream()
                        .map(format -> "'format: " + format + "'")
                        .collect(Collectors.joining(
                                " or ", "if it is in another unit, give the " + settings.owner() + " ", ""));
    }
}
