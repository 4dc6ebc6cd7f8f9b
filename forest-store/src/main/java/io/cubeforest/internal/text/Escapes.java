package io.cubeforest.internal.text;

import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/** Keeps users' text from steering a terminal, forging a line of a log, or being taken for YAML. */
public final class Escapes {
    private Escapes() {}

    /** Tells whether a character is a control, breaks a line or overrides the direction of text. */
    public static boolean isUnprintable(int c) {
        return Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    }

    /** Returns text on one line, with what is unprintable spelled out. */
    public static String printable(String text) {
        return escape(text.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t"), Escapes::isUnprintable);
    }

    /** Like {@link #printable}, but keeps line breaks. */
    public static String printableLines(String text) {
        return text.lines().map(Escapes::printable).collect(Collectors.joining(System.lineSeparator()));
    }

    /** Returns a string in double quotes, as YAML and JSON read it. */
    public static String quoted(String text, IntPredicate escaped) {
        return '"' + escape(text.replace("\\", "\\\\").replace("\"", "\\\""), escaped) + '"';
    }

    /** Spells out the chosen characters by their codes. */
    public static String escape(String text, IntPredicate escaped) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (escaped.test(c)) {
                safe.append("\\u%04x".formatted((int) c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }
}
