package io.cubeforest.sql;

import java.util.List;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/** A parsed statement. The tree gives its structure, and the tokens its names and values. Any thread may read it. */
public final class SyntaxTree {
    public enum Verb {
        SELECT,
        EXPLAIN,
        EXPLAIN_ANALYZE,
        DESCRIBE
    }

    private final Verb verb;
    private final List<Token> tokens;
    private final TokenCursor start;
    private final @Nullable PlainSelect select;

    SyntaxTree(Verb verb, List<Token> tokens, TokenCursor start, @Nullable PlainSelect select) {
        this.verb = verb;
        this.tokens = tokens;
        this.start = start;
        this.select = select;
    }

    public Verb verb() {
        return verb;
    }

    public List<Token> tokens() {
        return tokens;
    }

    /** Returns a new cursor, on the word SELECT or on what follows DESCRIBE. */
    public TokenCursor cursor() {
        return start.at(start.index());
    }

    /** Returns the tree, in which every name and value is {@code x}, or null for a DESCRIBE. */
    public @Nullable PlainSelect select() {
        return select;
    }
}
