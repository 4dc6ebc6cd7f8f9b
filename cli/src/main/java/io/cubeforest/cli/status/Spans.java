package io.cubeforest.cli.status;

import java.time.Duration;

/** Writes a length of time in its two largest units. */
public final class Spans {
    private Spans() {}

    public static String of(Duration span) {
        if (span.toDays() > 0) {
            return span.toDays() + " d " + span.toHoursPart() + " h";
        }
        if (span.toHours() > 0) {
            return span.toHours() + " h " + span.toMinutesPart() + " min";
        }
        return (span.toMinutes() > 0 ? span.toMinutes() + " min " : "") + Math.max(0, span.toSecondsPart()) + " s";
    }
}
