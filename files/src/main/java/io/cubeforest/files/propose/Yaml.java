package io.cubeforest.files.propose;

import io.cubeforest.internal.text.Escapes;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Users' text in a cube file. */
final class Yaml {
    private static final Pattern PLAIN =
            Pattern.compile("(?!(?i:null|true|false|yes|no|on|off)$)[\\p{L}$][\\p{L}\\p{N}_ ()./-]*+(?<! )");

    private Yaml() {}

    static String scalar(String text) {
        return PLAIN.matcher(text).matches() ? text : Escapes.quoted(text, Yaml::needsEscape);
    }

    static String list(List<String> texts) {
        return texts.stream().map(Yaml::scalar).collect(Collectors.joining(", ", "[", "]"));
    }

    static String fields(Collection<ColumnProfile> columns) {
        return list(columns.stream().map(column -> column.name).toList());
    }

    /** Returns a comment to end a line with, or nothing if the text is empty. */
    static String note(String text) {
        return text.isEmpty() ? "" : "  " + comment(text);
    }

    static String comment(String text) {
        return "# " + Escapes.escape(text, Yaml::needsEscape);
    }

    private static boolean needsEscape(int c) {
        return Escapes.isUnprintable(c) || c == 0xfeff || c >= 0xfffe;
    }
}
