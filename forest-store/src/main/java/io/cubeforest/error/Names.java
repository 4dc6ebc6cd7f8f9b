package io.cubeforest.error;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Helps a user who has mistyped a name. */
public final class Names {
    private static final int LISTED_MAX = 20;
    private static final int COMPARED_CHARS_MAX = 100;

    private Names() {}

    /** Returns the end of an error message: the nearest valid name if one is close, or else the valid names. */
    public static String hint(String given, Collection<String> valid) {
        if (valid.isEmpty()) {
            return "there are none";
        }
        return nearest(given, valid)
                .map(name -> "did you mean '" + name + "'?")
                .orElseGet(() -> "choose from "
                        + String.join(", ", valid.stream().limit(LISTED_MAX).toList())
                        + (valid.size() > LISTED_MAX ? ", ..." : ""));
    }

    private static Optional<String> nearest(String given, Collection<String> valid) {
        return valid.stream()
                .min(Comparator.comparingInt(name -> edits(given, name)))
                .filter(name -> edits(given, name) <= Math.min(name.length() - 1, Math.max(2, name.length() / 3)));
    }

    private static int edits(String given, String name) {
        String from = comparable(given);
        String to = comparable(name);
        int[] row = new int[to.length() + 1];
        for (int j = 0; j < row.length; j++) {
            row[j] = j;
        }
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j < row.length; j++) {
                int replace = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }

    private static String comparable(String name) {
        return name.substring(0, Math.min(name.length(), COMPARED_CHARS_MAX)).toLowerCase(Locale.ROOT);
    }
}
