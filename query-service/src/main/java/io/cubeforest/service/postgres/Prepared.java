package io.cubeforest.service.postgres;

import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.relational.PreparedQuery;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.tree.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A prepared statement.
 *
 * @param statement null if the text holds none, as when it is only a comment
 * @param query the query that it is or holds, if any
 * @param columns that query's
 */
record Prepared(
        String sql,
        @Nullable Statement statement,
        List<SqlType> parameterTypes,
        @Nullable PreparedQuery query,
        List<Column> columns)
        implements Registry.Entry {
    @Override
    public int bytes() {
        return sql.length();
    }
}
