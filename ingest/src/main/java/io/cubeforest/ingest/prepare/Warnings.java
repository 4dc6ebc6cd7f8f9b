package io.cubeforest.ingest.prepare;

import io.cubeforest.internal.text.Escapes;
import org.slf4j.Logger;

/** Keeps a bad feed from flooding the log, or steering the terminal that shows it. */
final class Warnings {
    private static final int SHOWN_IN_FULL = 10;

    private Warnings() {}

    /** Logs the first few of some kind of fault, and after them each whose number is a power of two. */
    static void count(Logger log, long number, String kind, String reason) {
        if (number <= SHOWN_IN_FULL || Long.bitCount(number) == 1) {
            log.warn("{} ({} so far: {})", Escapes.printable(reason), kind, number);
        }
    }
}
