package io.cubeforest.service.plan;

import com.github.benmanes.caffeine.cache.Cache;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlParser;
import org.jspecify.annotations.Nullable;

/** The way into the grammar, for any number of threads. It caches recent statements by their text. */
public final class StatementParser {
    private final SqlParser grammar = new SqlParser(Names::hint);
    private final Cache<String, SqlStatement> recent = SqlParser.cache();

    /** Returns a statement only if it was parsed recently, which takes next to no time. */
    public @Nullable SqlStatement cached(String sql) {
        return recent.getIfPresent(sql);
    }

    public SqlStatement parse(String sql) {
        SqlStatement statement = cached(sql);
        if (statement == null) {
            try {
                statement = new SqlStatement(grammar.parse(sql));
            } catch (SqlException e) {
                throw translate(e);
            }
            recent.put(sql, statement);
        }
        return statement;
    }

    /** Turns the grammar's refusal into the error that every protocol knows. */
    public static CubeforestException translate(SqlException refusal) {
        CubeforestException.Kind kind = switch (refusal.kind()) {
            case INVALID -> CubeforestException.Kind.INVALID;
            case UNSUPPORTED -> CubeforestException.Kind.UNSUPPORTED;
            case LIMIT -> CubeforestException.Kind.LIMIT;
        };
        return new CubeforestException(kind, String.valueOf(refusal.getMessage()), refusal);
    }
}
