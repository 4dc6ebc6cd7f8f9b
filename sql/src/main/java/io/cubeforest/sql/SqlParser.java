package io.cubeforest.sql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cubeforest.sql.SqlException.Kind;
import io.cubeforest.sql.SyntaxTree.Verb;
import java.util.List;
import java.util.function.BiFunction;
import net.sf.jsqlparser.statement.select.PlainSelect;

/** Parses statements for any number of threads. Those that differ only in names and values share a cached tree. */
public final class SqlParser {
    /** The most characters in a statement. */
    public static final int STATEMENT_CHARS_MAX = 256 * 1024;

    private static final int CACHED_CHARS_MAX = 2 * STATEMENT_CHARS_MAX;
    private static final List<String> VERBS = List.of("SELECT", "EXPLAIN", "DESCRIBE");

    private final BiFunction<String, List<String>, String> hint;
    private final Cache<String, PlainSelect> trees = cache();

    /** {@code hint} gives the advice for a mistyped word, from that word and the valid ones. */
    public SqlParser(BiFunction<String, List<String>, String> hint) {
        this.hint = hint;
    }

    public SyntaxTree parse(String sql) {
        if (sql.length() > STATEMENT_CHARS_MAX) {
            throw new SqlException(
                    Kind.LIMIT,
                    "the statement has %,d characters, which is over the limit of %,d"
                            .formatted(sql.length(), STATEMENT_CHARS_MAX));
        }
        List<Token> tokens = Tokenizer.read(sql);
        TokenCursor cursor = new TokenCursor(new ErrorPositions(sql), tokens, 0);
        if (tokens.size() == 1) {
            throw SqlException.invalid("the statement is empty");
        }
        if (cursor.acceptWord("DESCRIBE") || cursor.accept("DESC")) {
            return new SyntaxTree(Verb.DESCRIBE, tokens, cursor, null);
        }
        Verb verb = !cursor.acceptWord("EXPLAIN")
                ? Verb.SELECT
                : cursor.acceptWord("ANALYZE") ? Verb.EXPLAIN_ANALYZE : Verb.EXPLAIN;
        if (!cursor.peek().is("SELECT")) {
            throw notSelect(cursor);
        }
        NormalizedSelect normalized = new NormalizedSelect(cursor);
        String key = normalized.text();
        PlainSelect tree = trees.getIfPresent(key);
        if (tree == null) {
            tree = normalized.parse();
            trees.put(key, tree);
        }
        return new SyntaxTree(verb, tokens, cursor, tree);
    }

    private SqlException notSelect(TokenCursor cursor) {
        SqlException refusal = cursor.unexpected();
        Token verb = cursor.peek();
        return refusal.kind() == Kind.INVALID && cursor.index() == 0 && verb.isName()
                ? cursor.invalid(
                        verb,
                        "a statement cannot start with '%s'; %s".formatted(verb.text(), hint.apply(verb.text(), VERBS)))
                : refusal;
    }

    /** Returns a cache that is bounded by the length of the SQL in its keys. */
    public static <V> Cache<String, V> cache() {
        return Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(CACHED_CHARS_MAX)
                .<String, V>weigher((text, value) -> text.length())
                .build();
    }
}
