package io.cubeforest.service.sql;

import org.jspecify.annotations.Nullable;

/**
 * One piece of a statement.
 *
 * @param text a name without its quotes, a keyword in capitals, or anything else as written
 * @param value a literal's value, a parameter's number from 0, or the qualifier of a name
 * @param start where it begins in the statement's text
 */
record Token(Kind kind, String text, @Nullable Object value, int start) {
    enum Kind {
        WORD,
        QUOTED,
        LITERAL,
        PARAMETER,
        /** A keyword or a symbol. */
        SYNTAX,
        END
    }

    boolean is(String syntax) {
        return kind == Kind.SYNTAX && text.equals(syntax);
    }

    boolean isWord(String word) {
        return kind == Kind.WORD && value == null && text.equalsIgnoreCase(word);
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED;
    }

    boolean isValue() {
        return kind == Kind.LITERAL || kind == Kind.PARAMETER;
    }

    @Nullable
    String qualifier() {
        return isName() ? (String) value : null;
    }
}
