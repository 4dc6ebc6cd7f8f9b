package io.cubeforest.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cubeforest.formats.event.IsoTime;
import io.cubeforest.formats.value.TimeSettings;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import org.jspecify.annotations.Nullable;

/** Takes the short way through {@link IsoTime} to what {@link TimeParser} would return, to the microsecond. */
final class IsoTimes implements IsoTime.Sink<TimeSettings> {
    private @Nullable Temporal time;

    /** Returns null if the text is spelled in another way. */
    @Nullable
    Temporal parse(String text, TimeSettings settings) {
        byte[] ascii = text.getBytes(ISO_8859_1);
        return IsoTime.set(settings, this, ascii, 0, ascii.length) ? time : null;
    }

    @Override
    public void date(TimeSettings settings, long epochDay) {
        time = LocalDate.ofEpochDay(epochDay);
    }

    @Override
    public void wallClock(TimeSettings settings, long epochSecond, int nano) {
        time = LocalDateTime.ofEpochSecond(epochSecond, nano, ZoneOffset.UTC);
    }

    @Override
    public void zoned(TimeSettings settings, long localSecond, int nano, int offsetSeconds) {
        time = settings.isWallClock()
                ? LocalDateTime.ofEpochSecond(localSecond, nano, ZoneOffset.UTC)
                : Instant.ofEpochSecond(localSecond - offsetSeconds, nano);
    }
}
