package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.INTERVAL;

import io.cubeforest.sql.SqlException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an interval such as {@code 1 year 2 days 03:00 ago} or {@code P1Y2DT3H}. */
final class IntervalInput {
    private static final String AMOUNT = "(?:\\d++(?:\\.\\d++)?|^\\.\\d++)";
    private static final Pattern PART = Pattern.compile("(?<sign>[+-]?) *+(?:"
            + "(?<hours>\\d++):(?<minutes>\\d\\d?)(?::(?<seconds>\\d\\d?(?:\\.\\d*+)?))?(?= |$)"
            + "|(?<years>\\d++)-(?<months>\\d\\d?)(?= |$)"
            + "|(?<amount>" + AMOUNT + ") *+(?<unit>[dhm](?=\\d)|[a-z]++(?=[ ,]|$))?)[ ,]*+");
    private static final Pattern ISO = Pattern.compile(
            "P(?=.)(?:(#)Y)?(?:(#)M)?(?:(#)W)?(?:(#)D)?(?:T(?:(#)H)?(?:(#)M)?(?:(#)S)?)?".replace("#", "-?" + AMOUNT));
    private static final List<TimeField> ISO_UNITS = List.of(
            TimeField.YEAR,
            TimeField.MONTH,
            TimeField.WEEK,
            TimeField.DAY,
            TimeField.HOUR,
            TimeField.MINUTE,
            TimeField.SECOND);
    private static final int CHARS_MAX = 256;

    private final String written;
    private final Set<TimeField> seen = EnumSet.noneOf(TimeField.class);
    private Interval sum = Interval.ZERO;

    private IntervalInput(String written) {
        this.written = written;
    }

    static Interval parse(String text) {
        return new IntervalInput(text).read();
    }

    private Interval read() {
        if (written.length() > CHARS_MAX) {
            throw invalid();
        }
        Matcher iso = ISO.matcher(written);
        if (iso.matches()) {
            for (int i = 0; i < ISO_UNITS.size(); i++) {
                if (iso.group(i + 1) != null) {
                    add(iso.group(i + 1), ISO_UNITS.get(i));
                }
            }
            return sum;
        }
        String text = written.toLowerCase(Locale.ROOT).replaceFirst("^ *@", "").trim();
        boolean ago = text.endsWith(" ago");
        int end = text.length() - (ago ? " ago".length() : 0);
        Matcher part = PART.matcher(text).region(0, end);
        do {
            if (!part.lookingAt()) {
                throw invalid();
            }
            add(part, text.substring(part.end(), end));
        } while (part.region(part.end(), end).regionStart() < end);
        return ago ? sum.negated() : sum;
    }

    private void add(Matcher part, String rest) {
        String sign = part.group("sign");
        if (part.group("hours") != null) {
            String seconds = Objects.requireNonNullElse(part.group("seconds"), "0");
            if (Integer.parseInt(part.group("minutes")) > 59 || Double.parseDouble(seconds) >= 61) {
                throw new DateTimeException(written);
            }
            add(sign + part.group("hours"), TimeField.HOUR);
            add(sign + part.group("minutes"), TimeField.MINUTE);
            add(sign + seconds, TimeField.SECOND);
        } else if (part.group("years") != null) {
            if (Integer.parseInt(part.group("months")) > 11) {
                throw new DateTimeException(written);
            }
            add(sign + part.group("years"), TimeField.YEAR);
            add(sign + part.group("months"), TimeField.MONTH);
        } else if (part.group("unit") != null) {
            add(sign + part.group("amount"), TimeField.find(part.group("unit")).orElseThrow(this::invalid));
        } else if (rest.isEmpty() || (part.group().endsWith(" ") && rest.matches("[+-]?\\d+:.*"))) {
            add(sign + part.group("amount"), rest.isEmpty() ? TimeField.SECOND : TimeField.DAY);
        } else {
            throw invalid();
        }
    }

    /** The fraction of a year is rounded to months, and that of any other unit goes on into the smaller ones. */
    private void add(String text, TimeField unit) {
        if (!seen.add(unit) || unit == TimeField.QUARTER || unit.length().equals(Interval.ZERO)) {
            throw invalid();
        }
        BigDecimal amount = new BigDecimal(text);
        long whole = amount.toBigInteger().longValueExact();
        double fraction = amount.remainder(BigDecimal.ONE).doubleValue();
        if (unit == TimeField.SECOND
                && fraction != 0
                && !(seen.add(TimeField.MILLISECOND) && seen.add(TimeField.MICROSECOND))) {
            throw invalid();
        }
        Interval one = unit.length();
        sum = sum.plus(one.times(whole));
        if (one.months() > 1) {
            sum = sum.plus(new Interval((int) Math.rint(fraction * (one.months() / 12.0) * 12), 0, 0));
        } else {
            double days = fraction * (one.months() * Interval.DAYS_PER_MONTH + one.days());
            double micros = days % 1 * Interval.DAY + fraction * one.micros();
            sum = sum.plus(new Interval(0, (int) days, (long) micros + (long) Math.rint(micros % 1)));
        }
    }

    private SqlException invalid() {
        return TextInput.invalid(INTERVAL, written);
    }
}
