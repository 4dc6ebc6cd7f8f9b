package io.cubeforest.sql.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query with the clauses that apply to all of it. FETCH FIRST is read as a limit, and LIMIT ALL as none. */
public record Query(
        List<With> with,
        QueryBody body,
        List<SortKey> orderBy,
        @Nullable Expr limit,
        @Nullable Expr offset,
        int at) implements Statement, QueryBody {
    public record With(Name name, List<Name> columns, Query query) {}

    public Query(QueryBody body) {
        this(List.of(), body, List.of(), null, null, body.at());
    }
}
