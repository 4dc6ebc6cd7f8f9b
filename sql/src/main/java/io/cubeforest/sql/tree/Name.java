package io.cubeforest.sql.tree;

/** An identifier as it was written, without its quotes. */
public record Name(String text, boolean quoted, int at) {
    /** Returns the name as PostgreSQL reads it: with A to Z in lower case, unless it was quoted. */
    public String folded() {
        return quoted ? text : fold(text);
    }

    public static String fold(String word) {
        char[] chars = word.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            if (chars[i] >= 'A' && chars[i] <= 'Z') {
                chars[i] = Character.toLowerCase(chars[i]);
            }
        }
        return new String(chars);
    }
}
