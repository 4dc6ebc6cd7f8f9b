package io.cubeforest.formats.value;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a plain number in a time field counts. Each has the range in which its counts for recent decades lie. */
public enum EpochUnit {
    MILLIS("1", 1e11, 4.2e12),
    SECONDS("1000", 3e8, 4.2e9),
    MICROS("0.001", 3e14, 4.2e15),
    NANOS("0.000001", 3e17, 4.2e18),
    DAYS("86400000", 7000, 25_000),
    /** Days since 1899-12-30, with the time of day as a fraction. */
    SPREADSHEET("86400000", 25_000, 75_000);

    private static final String PREFIX = "epoch_";
    private static final long SPREADSHEET_EPOCH_SECOND = -25_569 * 86_400L;

    /** The start of the year 1 and the end of the year 9999, each with a day to spare for zones. */
    private static final double MILLIS_MIN = -62_135_683_200_000.0;

    private static final double MILLIS_MAX = 253_402_387_200_000.0;

    private final BigDecimal millis;
    private final double usualMin;
    private final double usualMax;

    EpochUnit(String millis, double usualMin, double usualMax) {
        this.millis = new BigDecimal(millis);
        this.usualMin = usualMin;
        this.usualMax = usualMax;
    }

    /** Returns the unit that a cube's {@code format} names, or null if it is absent or a pattern. */
    public static @Nullable EpochUnit ofFormat(@Nullable String format) {
        return format == null || !format.startsWith(PREFIX)
                ? null
                : valueOf(format.substring(PREFIX.length()).toUpperCase(Locale.ROOT));
    }

    /** Returns the unit under which all numbers in a range are recent times, if there is one. */
    public static @Nullable EpochUnit likely(double least, double greatest) {
        for (EpochUnit unit : values()) {
            if (least >= unit.usualMin && greatest < unit.usualMax) {
                return unit;
            }
        }
        return null;
    }

    /** Tells whether a number, as milliseconds, is more than three years from 1970. */
    public static boolean isSurelyMillis(double number) {
        return Math.abs(number) >= MILLIS.usualMin;
    }

    /** Returns the cube file's name for this unit. */
    public String format() {
        return PREFIX + name().toLowerCase(Locale.ROOT);
    }

    /** Returns how many make a second, or 0 for days. */
    public long perSecond() {
        return (long) (1000 / millis.doubleValue() + 0.5);
    }

    /** Returns a time in UTC, or a date or a local time for a count of days, or null outside the calendar. */
    @Nullable
    Temporal value(BigDecimal count) {
        BigDecimal exact = count.multiply(millis);
        if (exact.doubleValue() < MILLIS_MIN || exact.doubleValue() > MILLIS_MAX) {
            return null;
        }
        long whole = exact.setScale(0, RoundingMode.FLOOR).longValueExact();
        // In a spreadsheet eight o'clock is 0.33333, which falls just short of the hour.
        long second = this == SPREADSHEET
                ? SPREADSHEET_EPOCH_SECOND + Math.floorDiv(whole + 500, 1000)
                : Math.floorDiv(whole, 1000);
        LocalDateTime time = LocalDateTime.ofEpochSecond(second, 0, ZoneOffset.UTC);
        if (perSecond() > 0) {
            long micros =
                    exact.movePointRight(3).setScale(0, RoundingMode.FLOOR).longValueExact();
            return Instant.EPOCH
                    .plus(micros / 1000, ChronoUnit.MILLIS)
                    .plusNanos(micros % 1000 * 1000)
                    .atZone(ZoneOffset.UTC);
        }
        return count.stripTrailingZeros().scale() <= 0 ? time.toLocalDate() : time;
    }
}
