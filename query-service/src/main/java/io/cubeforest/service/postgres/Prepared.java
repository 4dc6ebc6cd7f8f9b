package io.cubeforest.service.postgres;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.relational.PreparedQuery;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.tree.Statement;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A prepared statement. Its tree and plan take a hundred times the memory of its text, and pools keep thousands open, so
 * those are let go when memory is short, and made again.
 */
final class Prepared implements Registry.Entry {
    /**
     * What is made from the text.
     *
     * @param statement null if the text holds none, as when it is only a comment
     * @param query the query that it is or holds, if any
     */
    record Planned(@Nullable Statement statement, @Nullable PreparedQuery query) {}

    final String sql;
    final List<SqlType> parameterTypes;
    /** Those of its query, if it has one. */
    final List<Column> columns;

    private final Supplier<Planned> again;
    private SoftReference<Planned> planned;

    Prepared(String sql, List<SqlType> parameterTypes, List<Column> columns, Planned planned, Supplier<Planned> again) {
        this.sql = sql;
        this.parameterTypes = parameterTypes;
        this.columns = columns;
        this.planned = new SoftReference<>(planned);
        this.again = again;
    }

    @Nullable
    Statement statement() {
        return planned().statement();
    }

    PreparedQuery query() {
        return requireNonNull(planned().query());
    }

    /** Returns the statement that this one, a PREPARE, makes. */
    Prepared made() {
        Supplier<Planned> inner = () -> new Planned(((Statement.Prepare) requireNonNull(statement())).query(), query());
        return new Prepared(sql, query().parameterTypes(), columns, inner.get(), inner);
    }

    @Override
    public int bytes() {
        return sql.length();
    }

    private Planned planned() {
        Planned known = planned.get();
        if (known == null) {
            known = again.get();
            planned = new SoftReference<>(known);
        }
        return known;
    }
}
