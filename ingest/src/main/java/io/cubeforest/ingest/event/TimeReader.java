package io.cubeforest.ingest.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Dimension;
import io.cubeforest.error.BadEventException;
import io.cubeforest.store.Batch;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sets one time dimension from numbers and text, as its {@code format} says. */
final class TimeReader {
    private static final long DAY_SECONDS = 86_400;
    private static final int CHARS_MAX = 100;
    private static final Pattern COMPACT_DATE = Pattern.compile("(19|20)\\d\\d(0[1-9]|1[012])[0-3]\\d(\\d{4}|\\d{6})?");

    private final Dimension dimension;
    private final @Nullable DateTimeFormatter pattern;
    private final boolean readsYearFirst;
    /** How many units of a plain number make a second, or 0 if it counts days. */
    private final long unitsPerSecond;

    private long lastSecond;
    private boolean lastWasInstant;

    TimeReader(Dimension dimension) {
        String format = Objects.requireNonNullElse(dimension.timeFormat(), "epoch_millis");
        this.dimension = dimension;
        this.pattern = format.startsWith("epoch") ? null : TimeText.formatter(format);
        // Under a pattern such as yyyy-dd-MM, text that does not fit must not get a second reading as ISO.
        this.readsYearFirst = pattern == null || !format.matches("[yu]+[^yuM]*d.*");
        this.unitsPerSecond = switch (format) {
            case "epoch_days" -> 0;
            case "epoch_seconds" -> 1;
            case "epoch_micros" -> 1_000_000;
            default -> 1000;
        };
    }

    /** Returns the time that was last set. */
    TemporalAccessor last() {
        return lastWasInstant
                ? Instant.ofEpochSecond(lastSecond)
                : LocalDateTime.ofEpochSecond(lastSecond, 0, ZoneOffset.UTC);
    }

    void instant(Batch batch, long epochSecond) {
        batch.setInstant(dimension, epochSecond);
        lastSecond = epochSecond;
        lastWasInstant = true;
    }

    void wallClock(Batch batch, long epochSecond) {
        batch.setWallClock(dimension, epochSecond);
        lastSecond = epochSecond;
        lastWasInstant = false;
    }

    void date(Batch batch, long epochDay) {
        long seconds = Numbers.multiply(epochDay, DAY_SECONDS);
        if (seconds == Numbers.NONE) {
            throw outsideCalendar(epochDay);
        }
        wallClock(batch, seconds);
    }

    void number(Batch batch, long value) {
        if (pattern != null) {
            text(batch, Long.toString(value));
        } else if (unitsPerSecond == 0) {
            date(batch, value);
        } else {
            instant(batch, Math.floorDiv(value, unitsPerSecond));
        }
    }

    void number(Batch batch, BigDecimal value) {
        if (pattern != null) {
            text(batch, Numbers.text(value));
        } else if (unitsPerSecond == 0) {
            wallClock(batch, floor(value.multiply(BigDecimal.valueOf(DAY_SECONDS))));
        } else {
            number(batch, floor(value));
        }
    }

    private long floor(BigDecimal value) {
        if (Math.abs((long) value.scale()) > Numbers.DIGITS_MAX || value.precision() - value.scale() > 18) {
            throw outsideCalendar(value);
        }
        return value.setScale(0, RoundingMode.FLOOR).longValueExact();
    }

    void text(Batch batch, byte[] utf8, int offset, int length) {
        if (pattern != null || !IsoTime.set(batch, this, utf8, offset, length)) {
            text(batch, new String(utf8, offset, length, UTF_8).strip());
        }
    }

    private void text(Batch batch, String text) {
        if (text.length() > CHARS_MAX) {
            throw bad(Fields.quote(text) + " is not a time");
        }
        BigDecimal number = pattern == null ? Numbers.parse(text) : null;
        if (number != null) {
            if (dimension.timeFormat() == null && COMPACT_DATE.matcher(text).matches()) {
                throw bad(Fields.quote(text) + " may be a date or a count of milliseconds; "
                        + "give the time dimension a format, such as yyyyMMdd or epoch_millis");
            }
            number(batch, number);
            return;
        }
        TemporalAccessor time = parse(text);
        if (time instanceof Instant instant) {
            instant(batch, instant.getEpochSecond());
        } else {
            wallClock(batch, LocalDateTime.from(time).toEpochSecond(ZoneOffset.UTC));
        }
    }

    private TemporalAccessor parse(String text) {
        try {
            TemporalAccessor time = pattern == null ? null : TimeText.parse(text, pattern);
            if (time == null && readsYearFirst) {
                time = TimeText.parse(text);
            }
            if (time != null) {
                return time;
            }
        } catch (DateTimeException e) {
            throw bad(Fields.quote(text) + " is not a possible date or time");
        }
        if (pattern != null) {
            throw bad(Fields.quote(text) + " is not a time in the format " + dimension.timeFormat());
        }
        throw bad(Fields.quote(text) + " is not a time with only one reading; write it as 2024-03-01T13:45:00Z, "
                + "or give the time dimension a format, such as d/M/yyyy or M/d/yyyy");
    }

    private BadEventException outsideCalendar(Object value) {
        return bad(Fields.quote(value.toString()) + " is outside the years 1 to 9999; check the unit of time");
    }

    private BadEventException bad(String reason) {
        return new BadEventException("field '" + dimension.finest().field().name() + "': " + reason);
    }
}
