package io.cubeforest.cli.terminal;

import java.util.stream.Collectors;

/** Keeps users' text from steering a terminal. */
public final class Terminal {
    private Terminal() {}

    /** Returns text on one line, with control characters and direction overrides spelled out as escapes. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            boolean steers = Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
            switch (c) {
                case '\n' -> safe.append("\\n");
                case '\r' -> safe.append("\\r");
                case '\t' -> safe.append("\\t");
                default -> safe.append(steers ? "\\u%04x".formatted((int) c) : String.valueOf(c));
            }
        }
        return safe.toString();
    }

    /** Like {@link #printable}, but keeps line breaks. */
    public static String printableLines(String text) {
        return text.lines().map(Terminal::printable).collect(Collectors.joining(System.lineSeparator()));
    }
}
