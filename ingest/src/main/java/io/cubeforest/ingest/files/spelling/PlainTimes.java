package io.cubeforest.ingest.files.spelling;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What plain numbers in a time column count. Each has the range in which its counts for recent decades lie. */
public enum PlainTimes {
    EPOCH_MILLIS("1", 1e11, 4.2e12),
    EPOCH_SECONDS("1000", 3e8, 4.2e9),
    EPOCH_MICROS("0.001", 3e14, 4.2e15),
    EPOCH_DAYS("86400000", 7000, 25_000),
    /** Days since 1899-12-30, with the time of day as a fraction. */
    SPREADSHEET("86400000", 25_000, 75_000);

    private static final long SPREADSHEET_EPOCH_SECOND = -25_569 * 86_400L;
    private static final double MILLIS_MAX = 1e16;

    private final BigDecimal millis;
    private final double usualMin;
    private final double usualMax;

    PlainTimes(String millis, double usualMin, double usualMax) {
        this.millis = new BigDecimal(millis);
        this.usualMin = usualMin;
        this.usualMax = usualMax;
    }

    /** Returns the unit under which all numbers in a range are recent times, if there is one. */
    public static @Nullable PlainTimes likely(double least, double greatest) {
        for (PlainTimes unit : values()) {
            if (least >= unit.usualMin && greatest < unit.usualMax) {
                return unit;
            }
        }
        return null;
    }

    /** Tells whether a number, as milliseconds, is more than three years from 1970, and so was surely meant as such. */
    public static boolean isSurelyMillis(double number) {
        return Math.abs(number) >= EPOCH_MILLIS.usualMin;
    }

    /** Returns the cube file's name for this unit. */
    public String format() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns an instant, or a wall-clock time for a count of days, or null far outside the calendar. */
    public @Nullable Temporal value(BigDecimal count) {
        BigDecimal exact = count.multiply(millis);
        if (Math.abs(exact.doubleValue()) > MILLIS_MAX) {
            return null;
        }
        long whole = exact.setScale(0, RoundingMode.FLOOR).longValueExact();
        return switch (this) {
            case EPOCH_DAYS -> LocalDateTime.ofEpochSecond(Math.floorDiv(whole, 1000), 0, ZoneOffset.UTC);
            // Eight o'clock is 0.33333, which falls just short of the hour.
            case SPREADSHEET ->
                LocalDateTime.ofEpochSecond(
                        SPREADSHEET_EPOCH_SECOND + Math.floorDiv(whole + 500, 1000), 0, ZoneOffset.UTC);
            default -> Instant.ofEpochMilli(whole);
        };
    }
}
