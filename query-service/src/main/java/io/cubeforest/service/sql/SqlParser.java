package io.cubeforest.service.sql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import io.cubeforest.service.engine.QueryMode;
import java.util.List;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/** Parses statements for any number of threads. It remembers recent ones by text, and their syntax trees by shape. */
public final class SqlParser {
    /** The most characters in a statement. */
    public static final int STATEMENT_CHARS_MAX = 256 * 1024;

    private static final int CACHED_CHARS_MAX = 2 * STATEMENT_CHARS_MAX;
    private static final List<String> VERBS = List.of("SELECT", "EXPLAIN", "DESCRIBE");

    private final Cache<String, SqlStatement> byText = cache();
    private final Cache<String, PlainSelect> byShape = cache();

    /** Returns a statement only if it was parsed recently, which takes next to no time. */
    public @Nullable SqlStatement recall(String sql) {
        return byText.getIfPresent(sql);
    }

    public SqlStatement parse(String sql) {
        if (sql.length() > STATEMENT_CHARS_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the statement has %,d characters, which is over the limit of %,d"
                            .formatted(sql.length(), STATEMENT_CHARS_MAX));
        }
        SqlStatement statement = recall(sql);
        if (statement == null) {
            statement = read(sql);
            byText.put(sql, statement);
        }
        return statement;
    }

    private SqlStatement read(String sql) {
        List<Token> tokens = Tokenizer.read(sql);
        TokenCursor cursor = new TokenCursor(new ErrorPositions(sql), tokens, 0);
        if (tokens.size() == 1) {
            throw CubeforestException.invalid("the statement is empty");
        }
        if (cursor.acceptWord("DESCRIBE") || cursor.accept("DESC")) {
            return new SqlStatement(tokens, cursor, QueryMode.RUN, null);
        }
        QueryMode action = !cursor.acceptWord("EXPLAIN")
                ? QueryMode.RUN
                : cursor.acceptWord("ANALYZE") ? QueryMode.ANALYZE : QueryMode.EXPLAIN;
        if (!cursor.peek().is("SELECT")) {
            throw notSelect(cursor);
        }
        NormalizedSelect shape = new NormalizedSelect(cursor);
        String key = shape.text();
        PlainSelect tree = byShape.getIfPresent(key);
        if (tree == null) {
            tree = shape.parse();
            byShape.put(key, tree);
        }
        return new SqlStatement(tokens, cursor, action, tree);
    }

    private static CubeforestException notSelect(TokenCursor cursor) {
        CubeforestException refusal = cursor.unexpected();
        Token verb = cursor.peek();
        return refusal.kind() == Kind.INVALID && cursor.index() == 0 && verb.isName()
                ? cursor.invalid(
                        verb,
                        "a statement cannot start with '%s'; %s".formatted(verb.text(), Names.hint(verb.text(), VERBS)))
                : refusal;
    }

    private static <V> Cache<String, V> cache() {
        return Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(CACHED_CHARS_MAX)
                .<String, V>weigher((text, value) -> text.length())
                .build();
    }
}
