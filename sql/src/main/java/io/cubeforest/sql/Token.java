package io.cubeforest.sql;

/**
 * One piece of a statement.
 *
 * @param text a name or string without its quotes, or anything else as written
 * @param key what the grammar matches: a word in capitals, or a symbol. It is empty for all that cannot be syntax.
 * @param start where it begins in the statement's text
 */
record Token(Kind kind, String text, String key, int start) {
    enum Kind {
        WORD,
        QUOTED,
        STRING,
        NUMBER,
        PARAMETER,
        SYMBOL,
        END
    }

    boolean is(String syntax) {
        return key.equals(syntax);
    }

    boolean isValue() {
        return kind == Kind.STRING || kind == Kind.NUMBER || kind == Kind.PARAMETER;
    }

    /** Tells whether it is a name where keywords are names too, as after AS. */
    boolean isLabel() {
        return kind == Kind.WORD || kind == Kind.QUOTED;
    }

    boolean isName() {
        return isLabel() && !Keywords.RESERVED.contains(key);
    }

    /** Returns this word as one that is no keyword. */
    Token asName() {
        return new Token(kind, text, "", start);
    }
}
