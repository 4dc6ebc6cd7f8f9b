package io.cubeforest.ingest.prepare;

import java.util.regex.Pattern;
import org.slf4j.Logger;

/** Keeps a bad feed from flooding the log, or steering the terminal that shows it. */
final class Warnings {
    private static final int SHOWN_IN_FULL = 10;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private Warnings() {}

    static void log(Logger log, String warning) {
        log.warn("{}", UNPRINTABLE.matcher(warning).replaceAll("?"));
    }

    /** Logs the first few of some kind of fault, and after them each whose number is a power of two. */
    static void count(Logger log, long number, String kind, String reason) {
        if (number <= SHOWN_IN_FULL || Long.bitCount(number) == 1) {
            log.warn("{} ({} so far: {})", UNPRINTABLE.matcher(reason).replaceAll("?"), kind, number);
        }
    }
}
