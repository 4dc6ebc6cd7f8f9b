package io.cubeforest.sql;

import java.util.Locale;
import java.util.regex.Pattern;

/** Writes names and text so that a statement reads them back unchanged. */
public final class SqlQuoting {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    private SqlQuoting() {}

    /** Returns a name, in quotes if it needs them. */
    public static String name(String name) {
        String upper = name.toUpperCase(Locale.ROOT);
        boolean plain = PLAIN.matcher(name).matches() && !Keywords.RESERVED.contains(upper);
        return plain ? name : '"' + name.replace("\"", "\"\"") + '"';
    }

    /** Returns a text literal. */
    public static String text(String text) {
        return "'" + text.replace("'", "''") + "'";
    }
}
