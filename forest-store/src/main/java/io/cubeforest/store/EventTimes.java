package io.cubeforest.store;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.values.HourCalendar;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Arrays;

/**
 * Places the times of a batch's next event in the cube's time zone. Time dimensions and timestamp attributes that read
 * one field are always set together, so that a query may answer for one from the other.
 */
final class EventTimes {
    private static final long FAR_SECONDS = 1L << 40;
    private static final long MICROS = 1_000_000;
    private static final long UNSET = Long.MIN_VALUE;

    private final BatchColumns rows;
    private final ZoneRules zone;

    /** By dimension: the attributes that are its time. */
    private final Attribute[][] timestamps;

    /** By dimension: the second that those attributes were set to. It is empty if no dimension has any. */
    private final long[] seconds;

    // The zone's offset at the last instant, and the seconds over which it holds.
    private int offsetSeconds;
    private long offsetStart;
    private long offsetEnd;

    EventTimes(BatchColumns rows) {
        Cube cube = rows.cube();
        this.rows = rows;
        this.zone = cube.timeZone().normalized().getRules();
        this.timestamps = cube.dimensions().stream()
                .map(time -> cube.attributes().stream()
                        .filter(attribute -> attribute.timeDimensions().contains(time))
                        .toArray(Attribute[]::new))
                .toArray(Attribute[][]::new);
        this.seconds = new long[Arrays.stream(timestamps).anyMatch(some -> some.length > 0) ? timestamps.length : 0];
        reset();
    }

    /** Starts the next event. */
    void reset() {
        Arrays.fill(seconds, UNSET);
    }

    void setInstant(Dimension time, long epochSecond) {
        int index = indexOf(time);
        int hour = hourOf(time.finest().field(), localSecond(epochSecond));
        if (timestamps[index].length == 0) {
            rows.setHour(index, hour);
        } else if (seconds[index] != epochSecond) { // Otherwise a fraction of that second would be lost.
            setTimestamp(timestamps[index][0], epochSecond * MICROS);
        }
    }

    void setWallClock(Dimension time, long localSecond) {
        int index = indexOf(time);
        int hour = hourOf(time.finest().field(), localSecond);
        if (timestamps[index].length == 0) {
            rows.setHour(index, hour);
        } else if (seconds[index] == UNSET || localSecond(seconds[index]) != localSecond) {
            setInstant(time, epochSecond(localSecond));
        }
    }

    void setTimestamp(Attribute attribute, long epochMicros) {
        if (attribute.type() != Attribute.Type.TIMESTAMP) {
            throw new IllegalArgumentException("'" + attribute + "' is not a timestamp");
        }
        long second = Math.floorDiv(epochMicros, MICROS);
        int hour = hourOf(attribute.field(), localSecond(second));
        rows.values(attribute).setInteger(epochMicros);
        for (Dimension time : attribute.timeDimensions()) {
            rows.setHour(time.index(), hour);
            seconds[time.index()] = second;
            for (Attribute same : timestamps[time.index()]) {
                rows.values(same).setInteger(epochMicros);
            }
        }
    }

    void setLocalTimestamp(Attribute attribute, long localMicros) {
        long second = Math.floorDiv(localMicros, MICROS);
        hourOf(attribute.field(), second);
        setTimestamp(attribute, localMicros + (epochSecond(second) - second) * MICROS);
    }

    private long localSecond(long epochSecond) {
        // Far outside the calendar the zone's rules fail, and hourOf refuses the time anyway.
        if ((epochSecond < offsetStart || epochSecond >= offsetEnd)
                && epochSecond > -FAR_SECONDS
                && epochSecond < FAR_SECONDS) {
            Instant instant = Instant.ofEpochSecond(epochSecond);
            ZoneOffsetTransition before = zone.previousTransition(instant.plusSeconds(1));
            ZoneOffsetTransition after = zone.nextTransition(instant);
            offsetSeconds = zone.getOffset(instant).getTotalSeconds();
            offsetStart = before == null ? -FAR_SECONDS : before.toEpochSecond();
            offsetEnd = after == null ? FAR_SECONDS : after.toEpochSecond();
        }
        return epochSecond + offsetSeconds;
    }

    /** As in PostgreSQL, a time that the clocks skip or repeat is the later of its two readings. */
    private long epochSecond(long localSecond) {
        LocalDateTime local = LocalDateTime.ofEpochSecond(localSecond, 0, ZoneOffset.UTC);
        ZoneOffsetTransition change = zone.getTransition(local);
        ZoneOffset offset = change != null && change.isOverlap() ? change.getOffsetAfter() : zone.getOffset(local);
        return localSecond - offset.getTotalSeconds();
    }

    private static int indexOf(Dimension time) {
        if (!time.isTime()) {
            throw new IllegalArgumentException("'" + time + "' is not a time dimension");
        }
        return time.index();
    }

    private static int hourOf(Field field, long localSecond) {
        int hour = HourCalendar.ofWallClock(localSecond);
        if (hour < 0) {
            throw new BadEventException(
                    "field '%s': %d seconds from 1970 is outside the years 1 to 9999; check the unit of time"
                            .formatted(field.name(), localSecond));
        }
        return hour;
    }
}
