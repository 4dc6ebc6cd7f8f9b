package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.QueryException;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.Statement.Describe;
import io.cubeforest.sql.tree.Statement.Explain;
import io.cubeforest.sql.tree.Statement.Write;
import io.cubeforest.sql.tree.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed statement, not yet tied to parameters or a cube. Immutable. */
public final class SqlStatement {
    private final ParsedStatement parsed;
    private final QueryMode mode;

    /** Null for a DESCRIBE. */
    private final @Nullable Query query;

    private final boolean plainTotal;

    SqlStatement(ParsedStatement parsed) {
        this.parsed = parsed;
        if (parsed.statement() instanceof Explain explain) {
            this.mode = explain.analyze() ? QueryMode.ANALYZE : QueryMode.EXPLAIN;
            this.query = explain.query();
        } else {
            this.mode = QueryMode.RUN;
            this.query = parsed.statement() instanceof Query plain ? plain : null;
        }
        if (parsed.statement() instanceof Write write) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    write.at(), write.command() + " is not supported; events come in through ingest or load");
        }
        if (query == null && !(parsed.statement() instanceof Describe)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "only queries, EXPLAIN and DESCRIBE are supported here; this statement needs PostgreSQL's protocol");
        }
        this.plainTotal = mode == QueryMode.RUN
                && (query == null || SelectBinder.plainSelect(query) != null)
                && !parsed.hasKeyword("GROUP")
                && !parsed.hasKeyword("DISTINCT");
    }

    /** Returns the number of {@code ?} in it. */
    public int parameterCount() {
        return parsed.parameterCount();
    }

    /** Tells whether it only asks for totals, with no groups and no explanation. */
    public boolean isPlainTotal() {
        return plainTotal;
    }

    /** Gives each {@code ?} a value, of the kinds that {@link io.cubeforest.query.Expression.Literal} takes. */
    public Statement bind(List<@Nullable Object> parameters) {
        if (parameters.size() != parameterCount()) {
            throw CubeforestException.invalid("the statement has %d ? and was given %d parameters; each ? needs one"
                    .formatted(parameterCount(), parameters.size()));
        }
        return cube -> plan(cube, parameters);
    }

    private Plan plan(Cube cube, List<@Nullable Object> parameters) {
        try {
            return query == null ? planDescribe(cube) : planSelect(query, cube, parameters);
        } catch (SqlException e) {
            throw StatementParser.translate(e, parsed.text());
        }
    }

    private Plan planDescribe(Cube cube) {
        Table.Named table = ((Describe) parsed.statement()).table();
        if (table != null) {
            Scope.requireTable(table, cube);
        }
        return (source, budget, sink) -> CubeDescription.of(cube).writeTo(sink);
    }

    private Plan planSelect(Query select, Cube cube, List<@Nullable Object> parameters) {
        SourceMap sourceMap = new SourceMap(parsed.text());
        try {
            var bound = new SelectBinder(select, cube, parameters, sourceMap).bind();
            return (source, budget, sink) -> {
                DeferredColumns late = new DeferredColumns(sink, () -> {});
                try {
                    mode.read(bound, source, budget, late);
                    late.begin();
                } catch (CubeforestException e) {
                    CubeforestException refusal = sourceMap.locate(e, source);
                    if (!(e instanceof QueryException) || e.kind() == Kind.LIMIT || late.hasBegun()) {
                        throw refusal;
                    }
                    replan(refusal, () -> new RelationalPlan(parsed, parameters).read(source, budget, sink));
                }
            };
        } catch (NeedsPlanner expected) {
            return new RelationalPlan(parsed, parameters);
        }
    }

    /** The planner knows more types and rewritings than a query does. If it refuses alike, the first reason stands. */
    private static void replan(CubeforestException refusal, Runnable planned) {
        try {
            planned.run();
        } catch (CubeforestException e) {
            throw e.kind() == refusal.kind() ? refusal : e;
        }
    }
}
