package io.cubeforest.formats.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.store.Batch;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Objects;

/** Sets one time dimension. Usual counts and ISO 8601 take a short way that allocates nothing. */
final class TimeReader {
    private static final long DAY_SECONDS = 86_400;

    /** Where 2001 to 2039 fall when a count is taken for one of units a thousand times smaller. */
    private static final long MISTAKEN_SECOND_MIN = 1_000_000;

    private static final long MISTAKEN_SECOND_END = 2_200_000;

    private final Dimension dimension;
    private final TimeParser parser;
    private final FieldHistory history;
    private final int field;
    private final boolean needsHour;
    private final boolean acceptsAnyInstant;

    /** How many units of a plain number make a second, or 0 if it counts days or follows a pattern. */
    private final long unitsPerSecond;

    private long lastSecond;
    private boolean lastWasInstant;

    TimeReader(Dimension dimension, ZoneId cubeZone, FieldHistory history, int field) {
        EpochUnit unit = EpochUnit.ofFormat(dimension.timeFormat());
        this.dimension = dimension;
        this.parser = new TimeParser(dimension, cubeZone, null, null);
        this.history = history;
        this.field = field;
        this.needsHour = dimension.finest().unit() == TimeUnit.HOUR;
        this.acceptsAnyInstant = unit == EpochUnit.MILLIS;
        this.unitsPerSecond = parser.hasPattern()
                ? 0
                : Objects.requireNonNullElse(unit, EpochUnit.MILLIS).perSecond();
    }

    /** Returns the time that was last set. */
    Temporal last() {
        return lastWasInstant
                ? Instant.ofEpochSecond(lastSecond)
                : LocalDateTime.ofEpochSecond(lastSecond, 0, ZoneOffset.UTC);
    }

    /** Sets a time that came with an offset from UTC. */
    void zoned(Batch batch, long localSecond, int offsetSeconds) {
        instant(batch, dimension.isWallClock() ? localSecond : localSecond - offsetSeconds);
    }

    void instant(Batch batch, long epochSecond) {
        if (epochSecond < MISTAKEN_SECOND_END && epochSecond >= MISTAKEN_SECOND_MIN && !acceptsAnyInstant) {
            throw bad(Instant.ofEpochSecond(epochSecond)
                    + " is where a recent time lands when its count is sent in the wrong "
                    + "unit; mend the producer, or send a plain number under 'format: epoch_seconds'; to insist, give the "
                    + "time dimension 'format: epoch_millis'");
        }
        if (dimension.isWallClock()) {
            wallClock(batch, epochSecond);
            return;
        }
        batch.setInstant(dimension, epochSecond);
        wasSet(epochSecond, true, FieldHistory.Trait.TIME_OF_DAY);
    }

    void wallClock(Batch batch, long epochSecond) {
        batch.setWallClock(dimension, epochSecond);
        wasSet(epochSecond, false, FieldHistory.Trait.TIME_OF_DAY);
    }

    void date(Batch batch, long epochDay) {
        long second = Numbers.multiply(epochDay, DAY_SECONDS);
        if (second == Numbers.NONE) {
            throw bad("day " + epochDay + " is outside the years 1 to 9999; check the unit of time");
        }
        batch.setWallClock(dimension, second);
        wasSet(second, false, FieldHistory.Trait.DATE_ALONE);
    }

    private void wasSet(long second, boolean isInstant, FieldHistory.Trait trait) {
        lastSecond = second;
        lastWasInstant = isInstant;
        if (needsHour) {
            history.note(field, trait);
        }
    }

    void number(Batch batch, long value) {
        long second = unitsPerSecond == 0 ? 0 : value / unitsPerSecond;
        if (TimeParser.isUsual(second)) {
            instant(batch, second);
        } else {
            text(batch, Long.toString(value));
        }
    }

    void text(Batch batch, byte[] utf8, int offset, int length) {
        if (parser.hasPattern() || !IsoTime.set(batch, this, utf8, offset, length)) {
            text(batch, new String(utf8, offset, length, UTF_8));
        }
    }

    void text(Batch batch, String text) {
        Temporal time;
        try {
            time = parser.parse(text);
        } catch (BadEventException e) {
            throw bad(Fields.quote(text.strip()) + " " + e.getMessage());
        }
        if (time instanceof Instant instant) {
            instant(batch, instant.getEpochSecond());
        } else if (time instanceof LocalDate day) {
            date(batch, day.toEpochDay());
        } else {
            wallClock(batch, LocalDateTime.from(time).toEpochSecond(ZoneOffset.UTC));
        }
    }

    private BadEventException bad(String reason) {
        return new BadEventException("field '" + dimension.finest().field().name() + "': " + reason);
    }
}
