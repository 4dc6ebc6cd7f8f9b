package io.cubeforest.service.plan;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlException;
import org.jspecify.annotations.Nullable;

/** The way into the grammar, for any number of threads. It caches recent statements by their text. */
public final class StatementParser {
    private static final int CACHED_CHARS_MAX = 2 * Parser.STATEMENT_CHARS_MAX;

    private final Cache<String, SqlStatement> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHED_CHARS_MAX)
            .<String, SqlStatement>weigher((text, statement) -> text.length())
            .build();

    /** Returns a statement only if it was parsed recently, which takes next to no time. */
    public @Nullable SqlStatement cached(String sql) {
        return recent.getIfPresent(sql);
    }

    public SqlStatement parse(String sql) {
        SqlStatement statement = cached(sql);
        if (statement == null) {
            try {
                statement = new SqlStatement(Parser.statement(sql, Dialect.NATIVE));
            } catch (SqlException e) {
                throw translate(e, sql);
            }
            recent.put(sql, statement);
        }
        return statement;
    }

    /** Turns a refusal into the error that every protocol knows. */
    public static CubeforestException translate(SqlException refusal) {
        return new CubeforestException(kind(refusal), String.valueOf(refusal.getMessage()), refusal);
    }

    /** Does so with the line and column in the statement. */
    static CubeforestException translate(SqlException refusal, String sql) {
        return new CubeforestException(kind(refusal), refusal.describe(sql), refusal);
    }

    private static CubeforestException.Kind kind(SqlException refusal) {
        return switch (refusal.kind()) {
            case INVALID -> CubeforestException.Kind.INVALID;
            case UNSUPPORTED -> CubeforestException.Kind.UNSUPPORTED;
            case LIMIT -> CubeforestException.Kind.LIMIT;
        };
    }
}
