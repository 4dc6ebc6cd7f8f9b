package io.cubeforest.files.propose;

import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.Row;
import io.cubeforest.files.detect.DateOrderDetector;
import io.cubeforest.files.detect.DecimalMarkDetector;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.DigitDates;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.formats.value.WrittenDate;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What all the values of one column have in common. */
final class ColumnProfile {
    /** After this many values that are no numbers, or no dates, a column that mostly lacks them is not tried again. */
    private static final int MISSES_MAX = 1000;

    private static final Set<String> NO_VALUE = Set.of(
            "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", "NaN", "nan", "-", "--", "?", "\\N", "ERROR", "UNKNOWN",
            "#DIV/0!");

    final int index;
    final String name;
    final NameHints words;
    final boolean isOptional;

    /** Whether it stands outside the list that the events come from. */
    final boolean isShared;

    final Cells cells = new Cells();

    /** The ways in which it spells that there is no value. */
    final Set<String> noValues = new TreeSet<>();

    final DigitCounts digits = new DigitCounts();
    long values;
    long numbers;
    long dates;
    long monthsOnly;
    long placeholders;
    int charsMax;
    boolean hasLineBreak;
    boolean hasCurrency;
    boolean hasLeadingZero;
    boolean countsRows = true;
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;

    boolean hasTimeOfDay;

    /** Whether some file leaves open which number of a date is the day. */
    boolean lacksOrder;

    /** The cube's {@code format} for the order of day and month, if the dates need one and all files agree. */
    @Nullable
    String pattern;

    private @Nullable List<String> digitPatterns;
    private boolean plainDigits = true;
    private boolean filesDisagree;
    private DecimalMarkDetector numberEvidence = new DecimalMarkDetector();
    private DateOrderDetector dateEvidence = new DateOrderDetector();
    private final Map<DecimalMark, DigitCounts> digitsByMark = new EnumMap<>(DecimalMark.class);
    private DecimalMark lastMark = DecimalMark.POINT;
    private double @Nullable [] numbersByCode;
    private double previous = Double.NaN;
    private String lastDateText = "";
    private @Nullable WrittenDate lastDate;

    ColumnProfile(int index, Nesting.Column column) {
        this.index = index;
        this.name = column.field().name();
        this.words = NameHints.of(column.label());
        this.isOptional = column.field().optional();
        this.isShared = column.isShared();
    }

    void add(long line, @Nullable Object value) {
        cells.add("".equals(value) ? null : value);
        if (value == null || value.equals("")) {
            return;
        }
        values++;
        String text = Row.text(value);
        if (value instanceof Temporal) {
            dates++;
            hasTimeOfDay |= !(value instanceof LocalDate);
        } else if (value instanceof BigDecimal number) {
            digits.add(number);
            addNumber(number);
            addDate(line, text);
        } else if (NO_VALUE.contains(text)) {
            placeholders++;
            noValues.add(text);
        } else {
            addText(line, text);
        }
        if (digitPatterns == null) {
            digitPatterns = new ArrayList<>(DigitDates.patterns(text));
        } else if (!digitPatterns.isEmpty()) {
            digitPatterns.retainAll(DigitDates.patterns(text));
        }
        charsMax = Math.max(charsMax, text.length());
    }

    private void addText(long line, String text) {
        hasLineBreak |= text.indexOf('\n') >= 0;
        WrittenNumber written = isHopeless(numbers) ? null : numberEvidence.add(line, text);
        if (written == null || isCodeWithLetters(written)) {
            addDate(line, text);
            return;
        }
        BigDecimal any = null;
        for (DecimalMark mark : DecimalMark.values()) {
            BigDecimal number = written.value(mark);
            if (number != null) {
                digitsByMark.computeIfAbsent(mark, unused -> new DigitCounts()).add(number);
                any = any == null ? number : any;
            }
        }
        hasCurrency |= !written.currency().isEmpty();
        plainDigits &= !hasCurrency && text.charAt(0) != '+' && written.digits().indexOf('E') < 0;
        hasLeadingZero |= text.length() > 1 && text.charAt(0) == '0' && Character.isDigit(text.charAt(1));
        addNumber(Objects.requireNonNull(any));
        addDate(line, text);
    }

    /** R100 and TOP20 could be rand and Tongan dollars, but seldom are. */
    private boolean isCodeWithLetters(WrittenNumber number) {
        return !number.currency().isEmpty()
                && number.currency().chars().allMatch(Character::isLetter)
                && number.digits().chars().allMatch(Character::isDigit)
                && !words.isMoney();
    }

    private void addNumber(BigDecimal number) {
        double value = number.doubleValue();
        numbers++;
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        countsRows &= Double.isNaN(previous) || value == previous + 1;
        previous = value;
    }

    private void addDate(long line, String text) {
        if (isHopeless(dates)) {
            return;
        }
        if (!text.equals(lastDateText)) {
            WrittenDate date = WrittenDate.of(text);
            // 12.2024 is more likely a number than a month.
            boolean real = date != null
                    && !(date.isMonthOnly() && WrittenNumber.of(text) != null)
                    && dateEvidence.add(line, text, date);
            lastDate = real ? date : null;
            hasTimeOfDay |= lastDate != null && lastDate.hasTimeOfDay();
            lastDateText = text;
        }
        dates += lastDate == null ? 0 : 1;
        monthsOnly += lastDate != null && lastDate.isMonthOnly() ? 1 : 0;
    }

    private boolean isHopeless(long hits) {
        return values - placeholders - hits > MISSES_MAX + hits;
    }

    /** Applies the file's conventions. One that it leaves open is reported later, if the column is chosen. */
    void endFile(ReadOptions options, Supplier<Set<DecimalMark>> otherMarks) {
        DecimalMark mark = options.decimalMark() != null ? options.decimalMark() : numberEvidence.provenMark();
        if (mark == null) {
            mark = numberEvidence.isOpen() && otherMarks.get().equals(Set.of(DecimalMark.COMMA))
                    ? DecimalMark.COMMA
                    : DecimalMark.POINT;
        }
        lastMark = mark;
        digits.addAll(digitsByMark.getOrDefault(mark, new DigitCounts()));
        if (dateEvidence.needsOrder()) {
            DateOrder order = options.dateOrder() != null ? options.dateOrder() : dateEvidence.provenOrder();
            lacksOrder |= order == null;
            if (order != null) {
                filesDisagree |= pattern != null && DateOrder.ofPattern(pattern) != order;
                pattern = filesDisagree ? null : dateEvidence.pattern(order);
            }
        }
        numberEvidence = new DecimalMarkDetector();
        dateEvidence = new DateOrderDetector();
        digitsByMark.clear();
        lastDateText = "";
        lastDate = null;
        previous = Double.NaN;
    }

    int distinct() {
        return cells.distinct();
    }

    /** Returns the number in a row, or NaN. */
    double number(int row) {
        if (numbersByCode == null) {
            numbersByCode = cells.values().stream()
                    .map(value -> value instanceof String text ? WrittenNumber.parse(text, lastMark) : value)
                    .mapToDouble(value -> value instanceof BigDecimal number ? number.doubleValue() : Double.NaN)
                    .toArray();
        }
        return cells.code(row) == Cells.NULL ? Double.NaN : numbersByCode[cells.code(row)];
    }

    /** Tells whether there are values, and all of them are text of this form. */
    boolean isAll(Pattern form) {
        return values > 0
                && cells.values().stream()
                        .allMatch(value -> value instanceof String text
                                && form.matcher(text).matches());
    }

    /** A few stray values are bad rows, and do not change what a column is. */
    private boolean mostly(long hits) {
        long others = values - placeholders - hits;
        return hits > others && others <= Math.max(2, values / 20);
    }

    boolean isNumeric() {
        return mostly(numbers);
    }

    boolean isDates() {
        boolean compact = isNumeric();
        return mostly(dates) && !words.namesOrder() && (!compact || !words.isIdentifier() || words.has(NameHints.TIME));
    }

    /** Returns the unit if this column is a time written as plain numbers, which takes a name that says so. */
    @Nullable
    EpochUnit epochUnit() {
        if (!isNumeric() || isDates() || !words.has(NameHints.TIME)) {
            return null;
        }
        EpochUnit likely = EpochUnit.likely(least, greatest);
        boolean millis = EpochUnit.isSurelyMillis(least) && EpochUnit.isSurelyMillis(greatest) && greatest < 1e13;
        return likely == null && millis ? EpochUnit.MILLIS : likely;
    }

    /** Returns a pattern such as yyyyMMddHHmm that every value fits, if the column's name says it is a time. */
    @Nullable
    String digitPattern() {
        List<String> patterns = Objects.requireNonNullElse(digitPatterns, List.of());
        boolean settled = !patterns.isEmpty() && patterns.get(0).startsWith("yyyyMMdd");
        return settled && !isDates() && words.has(NameHints.TIME) ? patterns.get(0) : null;
    }

    boolean isTime() {
        return isDates() || epochUnit() != null || digitPattern() != null;
    }

    boolean isWhole() {
        return numbers == values
                && plainDigits
                && digits.neededScale == 0
                && digits.wholeMax <= MeasureScale.LONG_DIGITS
                && !hasLeadingZero;
    }

    /** Tells whether the values are meant for machines, so that a column of names would make a better level. */
    boolean isCode() {
        return isNumeric() || words.isIdentifier();
    }

    /** Tells whether the numbers are amounts, as opposed to ids, postal codes, years and coordinates. */
    boolean isMeasure() {
        if (!isNumeric() || isTime() || name.startsWith("$key") || digits.wholeMax > MeasureScale.LONG_DIGITS) {
            return false;
        }
        if (hasCurrency) {
            return true;
        }
        if (words.isIdentifier()
                || words.has(NameHints.COORDINATE)
                || words.namesOrder()
                || (!words.has(NameHints.PER)
                        && (words.endsIn(NameHints.CALENDAR)
                                || (words.endsIn(NameHints.ENTITY) && !words.isMoney())))) {
            return false;
        }
        if (digits.neededScale > 0
                || words.isMoney()
                || words.has(NameHints.QUANTITY)
                || words.has(NameHints.OF_ORDER)) {
            return true;
        }
        boolean oneWidth = digits.wholeMin == digits.wholeMax && digits.wholeMax >= 4;
        return !hasLeadingZero && !oneWidth && numbers + placeholders == values && !(countsRows && values > 2);
    }
}
