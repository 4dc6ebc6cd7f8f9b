package io.cubeforest.sql;

import org.jspecify.annotations.Nullable;

/**
 * One piece of a statement.
 *
 * @param text a name without its quotes, a keyword in capitals, or anything else as written
 * @param value a literal's value, a parameter's number from 0, or the qualifier of a name
 * @param start where it begins in the statement's text
 */
public record Token(Kind kind, String text, @Nullable Object value, int start) {
    /** The text of the one word that these two become. */
    public static final String GROUPING_SETS = "GROUPING SETS";

    public enum Kind {
        WORD,
        QUOTED,
        LITERAL,
        PARAMETER,
        /** A keyword or a symbol. */
        SYNTAX,
        END
    }

    public boolean is(String syntax) {
        return kind == Kind.SYNTAX && text.equals(syntax);
    }

    boolean isWord(String word) {
        return kind == Kind.WORD && value == null && text.equalsIgnoreCase(word);
    }

    public boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED;
    }

    public boolean isValue() {
        return kind == Kind.LITERAL || kind == Kind.PARAMETER;
    }

    public @Nullable String qualifier() {
        return isName() ? (String) value : null;
    }
}
