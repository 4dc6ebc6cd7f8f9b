package io.cubeforest.files.propose;

import java.util.regex.Pattern;

/** Keeps a user's text from being taken for YAML, or from steering the terminal that shows it. */
final class Yaml {
    private static final Pattern PLAIN =
            Pattern.compile("(?!(?i:null|true|false|yes|no|on|off)$)\\p{L}[\\p{L}\\p{N}_ ()./-]*+(?<! )");
    private static final Pattern UNPRINTABLE =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\u202a-\\u202e\\u2066-\\u2069\\ufeff\\ufffe\\uffff]");

    private Yaml() {}

    static String scalar(String text) {
        return PLAIN.matcher(text).matches()
                ? text
                : '"' + comment(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
    }

    static String comment(String text) {
        return UNPRINTABLE
                .matcher(text)
                .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)));
    }
}
