package io.cubeforest.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cubeforest.files.csv.CellText;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.IsoTime;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.TimeSettings;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import org.jspecify.annotations.Nullable;

/** Takes the short way through {@link IsoTime} to what {@link TimeParser} would return, to the microsecond. */
final class IsoTimes implements IsoTime.Sink<TimeSettings> {
    private enum Kind {
        DATE,
        WALL_CLOCK,
        INSTANT
    }

    private Kind kind = Kind.DATE;
    /** Days or seconds since 1970. */
    private long count;

    private int nano;

    /** Returns null if the text is spelled in another way. */
    @Nullable
    Temporal parse(String text, TimeSettings settings) {
        byte[] ascii = text.getBytes(ISO_8859_1);
        if (!IsoTime.set(settings, this, ascii, 0, ascii.length)) {
            return null;
        }
        return switch (kind) {
            case DATE -> LocalDate.ofEpochDay(count);
            case WALL_CLOCK -> LocalDateTime.ofEpochSecond(count, nano, ZoneOffset.UTC);
            case INSTANT -> Instant.ofEpochSecond(count, nano);
        };
    }

    /** Gives the same to a sink, or returns false. */
    boolean give(CellText cell, TimeSettings settings, FieldSink sink, int field) {
        if (!IsoTime.set(settings, this, cell.bytes(), cell.start(), cell.length())) {
            return false;
        }
        switch (kind) {
            case DATE -> sink.date(field, count);
            case WALL_CLOCK -> sink.wallClock(field, count, nano);
            case INSTANT -> sink.instant(field, count, nano);
        }
        return true;
    }

    @Override
    public void date(TimeSettings settings, long epochDay) {
        set(Kind.DATE, epochDay, 0);
    }

    @Override
    public void wallClock(TimeSettings settings, long epochSecond, int nano) {
        set(Kind.WALL_CLOCK, epochSecond, nano);
    }

    @Override
    public void zoned(TimeSettings settings, long localSecond, int nano, int offsetSeconds) {
        if (settings.isWallClock()) {
            set(Kind.WALL_CLOCK, localSecond, nano);
        } else {
            set(Kind.INSTANT, localSecond - offsetSeconds, nano);
        }
    }

    private void set(Kind kind, long count, int nano) {
        this.kind = kind;
        this.count = count;
        this.nano = nano;
    }
}
