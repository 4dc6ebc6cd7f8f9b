package io.cubeforest.files;

import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.detect.DateOrderDetector;
import io.cubeforest.files.detect.SampleValue;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.TimeSettings;
import io.cubeforest.formats.value.WrittenDate;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** How one file writes the times of one column. */
final class TimeColumnParser implements ColumnParser {
    /** Some years' worth of days. */
    private static final int CACHED_TEXTS = 1 << 14;

    private static final int YEAR_DIGITS = 4;

    /** All that reading a value depends on. */
    private record Convention(@Nullable DateOrder order, boolean hasDates) {}

    private final TimeSettings settings;
    private final ZoneId cubeZone;
    private final OtherColumns others;
    private final int serialDateShift;
    private final @Nullable DateOrder givenOrder;
    private final @Nullable EpochUnit givenUnit;
    private final IsoTimes isoTimes = new IsoTimes();
    private final DateOrderDetector dates = new DateOrderDetector();

    /** Until a convention is adopted, one that takes any order. */
    private TimeParser parser;

    private @Nullable Convention presumed;
    private boolean hasMisread;
    private boolean hasDates;
    private boolean lacksTimeOfDay;
    private @Nullable SampleValue firstDate;

    // Many sales share a time, and most spellings are slow to parse. A text has one slot, by its hash.
    private final @Nullable String[] observed = new String[CACHED_TEXTS];
    private final @Nullable String[] cachedTexts = new String[CACHED_TEXTS];
    private final Temporal[] cachedTimes = new Temporal[CACHED_TEXTS];

    TimeColumnParser(
            TimeSettings time, ZoneId cubeZone, ReadOptions options, OtherColumns others, int serialDateShift) {
        this.serialDateShift = serialDateShift;
        this.others = others;
        this.settings = time;
        this.cubeZone = cubeZone;
        this.givenOrder = options.dateOrder();
        this.givenUnit = options.spreadsheetDates() ? EpochUnit.SPREADSHEET : null;
        this.parser = new TimeParser(time, cubeZone, DateOrder.DAY_FIRST, givenUnit);
        this.lacksTimeOfDay = time.unit() == TimeUnit.HOUR;
    }

    @Override
    public void observe(long line, Object value) {
        boolean isText =
                value instanceof CellText || !(value instanceof Temporal); // The first test is much the quicker.
        boolean weighsOrder = isText && !parser.hasPattern() && !(hasDates && startsWithYear(value));
        if (weighsOrder || lacksTimeOfDay) {
            weigh(line, value, weighsOrder);
        }
    }

    private void weigh(long line, Object value, boolean weighsOrder) {
        String text = text(value);
        if (text.equals(observed[slot(text)])) {
            return;
        }
        observed[slot(text)] = text;
        if (lacksTimeOfDay) {
            lookForTimeOfDay(line, value);
        }
        if (weighsOrder && parser.count(text) == null) {
            WrittenDate date = WrittenDate.of(text);
            hasDates |= date != null && dates.add(line, text, date);
        }
    }

    private static boolean startsWithYear(Object value) {
        if (value instanceof CellText cell) {
            byte[] bytes = cell.bytes();
            int at = cell.start();
            return cell.length() >= YEAR_DIGITS
                    && isDigit(bytes[at])
                    && isDigit(bytes[at + 1])
                    && isDigit(bytes[at + 2])
                    && isDigit(bytes[at + 3]);
        }
        String text = text(value);
        return text.length() >= YEAR_DIGITS && StringUtils.isNumeric(text.substring(0, YEAR_DIGITS));
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static int slot(String text) {
        return (text.hashCode() * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(CACHED_TEXTS - 1);
    }

    private void lookForTimeOfDay(long line, Object value) {
        String text = text(value);
        boolean dateAlone;
        try {
            dateAlone = (value instanceof Temporal time ? time : parser.parse(text)) instanceof LocalDate;
        } catch (BadEventException inAnotherOrderOrBad) {
            WrittenDate date = WrittenDate.of(text);
            if (date == null) {
                return;
            }
            dateAlone = !date.hasTimeOfDay();
        }
        lacksTimeOfDay = dateAlone;
        firstDate = firstDate == null ? new SampleValue(line, text) : firstDate;
    }

    @Override
    public boolean presume() {
        try {
            presumed = adopt();
            return !lacksTimeOfDay;
        } catch (AmbiguousColumnException notYet) {
            return false;
        }
    }

    private Convention adopt() throws AmbiguousColumnException {
        DateOrder order = givenOrder != null || parser.hasPattern() ? givenOrder : dates.decide(settings.owner());
        parser = new TimeParser(settings, cubeZone, order, givenUnit);
        Arrays.fill(cachedTexts, null);
        return new Convention(order, hasDates);
    }

    @Override
    public boolean hasMisread() {
        return hasMisread;
    }

    @Override
    public void decide() throws AmbiguousColumnException {
        hasMisread = !adopt().equals(presumed) && presumed != null;
        Optional<String> clock = hasDatesAlone() ? others.withTimeOfDay() : Optional.empty();
        if (clock.isPresent()) {
            throw new AmbiguousColumnException(
                    Objects.requireNonNull(firstDate),
                    ("has no time of day, although the column %s has one, so every sale would fall in its day's first hour; "
                                    + "give the time dimension both, as in 'field: [Date, Time]', or end the time dimension's levels at day")
                            .formatted(Fields.quote(clock.get())));
        }
    }

    /** Tells whether the cube has hours, and no value has a time of day. */
    boolean hasDatesAlone() {
        return lacksTimeOfDay && firstDate != null;
    }

    @Override
    public Object read(Object value) {
        if (value instanceof Temporal) {
            return value;
        }
        String text = text(value);
        int slot = slot(text);
        if (!text.equals(cachedTexts[slot])) {
            Temporal iso = parser.hasPattern() ? null : isoTimes.parse(text, settings);
            cachedTimes[slot] = iso != null ? iso : parse(text);
            cachedTexts[slot] = text;
        }
        return cachedTimes[slot];
    }

    @Override
    public boolean giveUsual(CellText cell, FieldSink sink, int field) {
        return !parser.hasPattern() && isoTimes.give(cell, settings, sink, field);
    }

    private Temporal parse(String text) {
        BigDecimal count = hasDates && givenUnit == null && settings.format() == null ? parser.count(text) : null;
        try {
            Temporal time = parser.parse(text);
            if (count != null && !EpochUnit.isSurelyMillis(count.doubleValue())) {
                throw new BadEventException("is a plain number among dates; write it as a date");
            }
            boolean serial = givenUnit != null && settings.format() == null && parser.count(text) != null;
            return serial ? time.plus(serialDateShift, ChronoUnit.DAYS) : time;
        } catch (BadEventException e) {
            throw new BadEventException(Fields.quote(text) + " " + e.getMessage());
        }
    }

    private static String text(Object value) {
        return Row.text(value).strip();
    }
}
