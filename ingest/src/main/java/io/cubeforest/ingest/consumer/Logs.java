package io.cubeforest.ingest.consumer;

import java.util.regex.Pattern;

/** Keeps a record's text from forging log lines or steering a terminal. */
final class Logs {
    private static final Pattern STEERING = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private Logs() {}

    static String oneLine(String text) {
        return STEERING.matcher(text)
                .replaceAll(found -> "\\\\u%04x".formatted(found.group().codePointAt(0)));
    }
}
