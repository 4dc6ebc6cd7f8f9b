package io.cubeforest.sql;

import java.util.List;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement. The tree gives its structure, and the tokens its names and values. Any thread may read it.
 *
 * @param select the tree, in which every name and value is {@code x}, or null for a DESCRIBE
 */
public record SyntaxTree(
        Verb verb,
        List<Token> tokens,
        TokenCursor cursor,
        @Nullable PlainSelect select) {
    public enum Verb {
        SELECT,
        EXPLAIN,
        EXPLAIN_ANALYZE,
        DESCRIBE
    }

    /** Returns a new cursor, on the word SELECT or on what follows DESCRIBE. */
    @Override
    public TokenCursor cursor() {
        return cursor.at(cursor.index());
    }
}
