package io.cubeforest.ingest.files;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.event.Numbers;
import io.cubeforest.ingest.event.TimeText;
import io.cubeforest.ingest.files.spelling.DateEvidence;
import io.cubeforest.ingest.files.spelling.DateOrder;
import io.cubeforest.ingest.files.spelling.DecimalMark;
import io.cubeforest.ingest.files.spelling.Example;
import io.cubeforest.ingest.files.spelling.PlainTimes;
import io.cubeforest.ingest.files.spelling.UndecidedException;
import io.cubeforest.ingest.files.spelling.WrittenDate;
import io.cubeforest.ingest.files.spelling.WrittenNumber;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.format.DateTimeFormatter;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How one file writes the time of one dimension. */
final class TimeColumn implements Convention {
    private static final Pattern COMPACT = Pattern.compile("(19|20)\\d\\d[01]\\d[0-3]\\d(\\d{6})?");
    private static final Pattern YEAR_FIRST = Pattern.compile("\\d{4}");

    private final @Nullable String format;
    private final @Nullable DateTimeFormatter pattern;
    private final @Nullable DateOrder givenOrder;
    private final @Nullable PlainTimes givenUnit;
    private final boolean needsDay;
    private final DateEvidence dates = new DateEvidence();
    private @Nullable Example firstNumber;
    private double least = Double.POSITIVE_INFINITY;
    private double greatest = Double.NEGATIVE_INFINITY;
    private boolean hasDates;
    private DateOrder order = DateOrder.YEAR_FIRST;

    // Sales come in runs that share one time.
    private String lastWeighed = "";
    private String lastRead = "";
    private @Nullable TemporalAccessor lastTime;

    TimeColumn(Dimension time, ReadOptions options) {
        String given = time.timeFormat();
        boolean epoch = given != null && given.startsWith("epoch");
        DateOrder patternOrder = given == null || epoch ? null : DateOrder.ofPattern(given);
        this.format = given;
        this.pattern = given == null || epoch ? null : TimeText.formatter(given);
        this.givenOrder = patternOrder != null ? patternOrder : options.dateOrder();
        this.givenUnit = options.spreadsheetDates()
                ? PlainTimes.SPREADSHEET
                : given != null && epoch ? PlainTimes.valueOf(given.toUpperCase(Locale.ROOT)) : null;
        this.needsDay = Objects.requireNonNull(time.finest().unit()).compareTo(TimeUnit.MONTH) > 0;
    }

    @Override
    public void weigh(long line, Object value) {
        if (pattern != null || value instanceof Temporal || value.equals(lastWeighed)) {
            return;
        }
        String text = text(value);
        lastWeighed = text;
        BigDecimal number = number(text);
        if (number != null) {
            firstNumber = firstNumber == null ? new Example(line, text) : firstNumber;
            least = Math.min(least, number.doubleValue());
            greatest = Math.max(greatest, number.doubleValue());
        } else if (!hasDates || !YEAR_FIRST.matcher(text).lookingAt()) {
            WrittenDate date = WrittenDate.of(text);
            hasDates |= date != null && dates.add(line, text, date);
        }
    }

    @Override
    public void decide(boolean pointIsUsual) throws UndecidedException {
        order = givenOrder != null ? givenOrder : dates.decide();
        PlainTimes likely = PlainTimes.likely(least, greatest);
        if (firstNumber != null
                && givenUnit == null
                && !hasDates
                && likely != null
                && likely != PlainTimes.EPOCH_MILLIS) {
            String setting = likely == PlainTimes.SPREADSHEET
                    ? "a spreadsheet's count of days, pass --dates spreadsheet"
                    : "in another unit, give the cube's time dimension 'format: " + likely.format() + "'";
            throw new UndecidedException(
                    firstNumber,
                    "is an unlikely time in epoch milliseconds; if it is %s; to insist, give it 'format: epoch_millis'"
                            .formatted(setting));
        }
    }

    @Override
    public Object read(Object value) {
        if (value instanceof Temporal) {
            return value;
        }
        String text = text(value);
        if (lastTime == null || !text.equals(lastRead)) {
            lastTime = parse(text);
            lastRead = text;
        }
        return lastTime;
    }

    private TemporalAccessor parse(String text) {
        TemporalAccessor time = pattern == null ? null : TimeText.parse(text, pattern);
        if (time != null) {
            return time;
        }
        // The pattern's order holds for other spellings too, but one such as yyyy-dd-MM allows no second reading.
        if (pattern == null || givenOrder != null) {
            BigDecimal number = number(text);
            time = number != null ? ofNumber(text, number) : ofWords(text);
        }
        if (time == null) {
            throw new BadEventException(Fields.quote(text) + " is not a possible date or time"
                    + (pattern != null ? " in the format " + format : ""));
        }
        return time;
    }

    private @Nullable TemporalAccessor ofNumber(String text, BigDecimal number) {
        if (givenUnit != null) {
            return givenUnit.value(number);
        }
        if ((hasDates || pattern != null) && !PlainTimes.isSurelyMillis(number.doubleValue())) {
            throw new BadEventException(Fields.quote(text) + " is a plain number among dates; write it as a date, "
                    + "or pass --dates spreadsheet if it is a spreadsheet's count of days");
        }
        return PlainTimes.EPOCH_MILLIS.value(number);
    }

    private @Nullable TemporalAccessor ofWords(String text) {
        try {
            TemporalAccessor plain = TimeText.parse(text);
            if (plain != null) {
                return plain;
            }
        } catch (DateTimeException expected) {
            // Its month may be named in another language.
        }
        WrittenDate date = WrittenDate.of(text);
        if (date != null && date.isMonthOnly() && needsDay) {
            throw new BadEventException(Fields.quote(text) + " names no day; end the time dimension's levels at month");
        }
        return date == null ? null : date.value(order);
    }

    /** Returns null for 20240131, which is a date unless a unit was given. */
    private @Nullable BigDecimal number(String text) {
        if (givenUnit == PlainTimes.SPREADSHEET && text.indexOf(',') > 0) {
            return WrittenNumber.parse(text, DecimalMark.COMMA);
        }
        BigDecimal number = Numbers.parse(text);
        boolean sane = number != null && Math.abs((long) number.scale()) <= Numbers.DIGITS_MAX;
        return sane && (givenUnit != null || !COMPACT.matcher(text).matches()) ? number : null;
    }

    private static String text(Object value) {
        return Row.text(value).strip();
    }
}
