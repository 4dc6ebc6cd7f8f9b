package io.cubeforest.formats.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.TimeSettings;
import io.cubeforest.store.Batch;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sets one time dimension or timestamp attribute. Usual counts and ISO 8601 take a short way that allocates nothing. */
final class TimeReader implements IsoTime.Sink<Batch> {
    private static final long DAY_SECONDS = 86_400;

    /** Where 2001 to 2039 fall when a count is taken for one of units a thousand times smaller. */
    private static final long MISTAKEN_SECOND_MIN = 1_000_000;

    private static final long MISTAKEN_SECOND_END = 2_200_000;

    private static final int NANOS = 1_000_000_000;

    /** Far outside the calendar, and still within 64 bits as microseconds. */
    private static final long FAR_SECONDS = 1L << 40;

    private final TimeSettings settings;
    private final String fieldName;

    // One of these is set. An attribute also sets the dimensions that read its field.
    private final @Nullable Dimension dimension;
    private final @Nullable Attribute attribute;

    private final TimeParser parser;
    private final FieldHistory history;
    private final int field;
    private final boolean needsHour;
    private final boolean acceptsAnyInstant;

    /** How many units of a plain number make a second, or 0 if it counts days or follows a pattern. */
    private final long unitsPerSecond;

    private final int nanosPerUnit;

    private long lastSecond;
    private int lastNano;
    private boolean lastWasInstant;

    /** Makes the reader for the one of {@link FieldUse#timeSettings} at this position. */
    TimeReader(FieldUse use, int position, ZoneId cubeZone, FieldHistory history, int field) {
        List<Attribute> timestamps = use.attributes(Attribute.Type.TIMESTAMP);
        this.settings = use.timeSettings().get(position);
        this.fieldName = use.field().name();
        this.dimension = timestamps.isEmpty() ? use.times().get(position) : null;
        this.attribute =
                timestamps.isEmpty() ? null : timestamps.get(use.times().isEmpty() ? position : 0);
        this.parser = new TimeParser(settings, cubeZone, null, null);
        EpochUnit unit = EpochUnit.ofFormat(settings.format());
        this.history = history;
        this.field = field;
        this.needsHour = settings.unit() == TimeUnit.HOUR;
        this.acceptsAnyInstant = unit == EpochUnit.MILLIS;
        this.unitsPerSecond = parser.hasPattern()
                ? 0
                : Objects.requireNonNullElse(unit, EpochUnit.MILLIS).perSecond();
        this.nanosPerUnit = unitsPerSecond == 0 ? 0 : (int) (NANOS / unitsPerSecond);
    }

    /** Returns the time that was last set. */
    Temporal last() {
        return lastWasInstant
                ? Instant.ofEpochSecond(lastSecond, lastNano)
                : LocalDateTime.ofEpochSecond(lastSecond, lastNano, ZoneOffset.UTC);
    }

    /** Sets a time that came with an offset from UTC. */
    @Override
    public void zoned(Batch batch, long localSecond, int nano, int offsetSeconds) {
        instant(batch, settings.isWallClock() ? localSecond : localSecond - offsetSeconds, nano);
    }

    void instant(Batch batch, long epochSecond, int nano) {
        if (epochSecond < MISTAKEN_SECOND_END && epochSecond >= MISTAKEN_SECOND_MIN && !acceptsAnyInstant) {
            throw bad(Instant.ofEpochSecond(epochSecond)
                    + " is where a recent time lands when its count is sent in the wrong "
                    + "unit; mend the producer, or send a plain number under 'format: epoch_seconds'; to insist, give the "
                    + settings.owner() + " 'format: epoch_millis'");
        }
        if (settings.isWallClock()) {
            wallClock(batch, epochSecond, nano);
            return;
        }
        set(batch, epochSecond, nano, true, FieldHistory.Trait.TIME_OF_DAY);
    }

    @Override
    public void wallClock(Batch batch, long epochSecond, int nano) {
        set(batch, epochSecond, nano, false, FieldHistory.Trait.TIME_OF_DAY);
    }

    @Override
    public void date(Batch batch, long epochDay) {
        long second = Numbers.multiply(epochDay, DAY_SECONDS);
        if (second == Numbers.NONE) {
            throw bad("day " + epochDay + " is outside the years 1 to 9999; check the unit of time");
        }
        set(batch, second, 0, false, FieldHistory.Trait.DATE_ALONE);
    }

    private void set(Batch batch, long second, int nano, boolean isInstant, FieldHistory.Trait trait) {
        if (dimension == null) {
            setTimestamp(batch, second, nano, isInstant);
        } else if (isInstant) {
            batch.setInstant(dimension, second);
        } else {
            batch.setWallClock(dimension, second);
        }
        lastSecond = second;
        lastNano = nano;
        lastWasInstant = isInstant;
        if (needsHour) {
            history.note(field, trait);
        }
    }

    /** Digits past the sixth are dropped, since rounding could carry a time into the next hour. */
    private void setTimestamp(Batch batch, long second, int nano, boolean isInstant) {
        if (second < -FAR_SECONDS || second > FAR_SECONDS) {
            throw bad(second + " seconds from 1970 is outside the years 1 to 9999; check the unit of time");
        }
        long micros = second * 1_000_000 + nano / 1000;
        if (isInstant) {
            batch.setTimestamp(Objects.requireNonNull(attribute), micros);
        } else {
            batch.setLocalTimestamp(Objects.requireNonNull(attribute), micros);
        }
    }

    void number(Batch batch, long value) {
        long second = unitsPerSecond == 0 ? 0 : value / unitsPerSecond;
        if (TimeParser.isUsual(second)) {
            instant(batch, second, (int) (value - second * unitsPerSecond) * nanosPerUnit);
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
            instant(batch, instant.getEpochSecond(), instant.getNano());
        } else if (time instanceof LocalDate day) {
            date(batch, day.toEpochDay());
        } else {
            wallClock(
                    batch,
                    LocalDateTime.from(time).toEpochSecond(ZoneOffset.UTC),
                    time.get(ChronoField.NANO_OF_SECOND));
        }
    }

    private BadEventException bad(String reason) {
        return new BadEventException("field '" + fieldName + "': " + reason);
    }
}
