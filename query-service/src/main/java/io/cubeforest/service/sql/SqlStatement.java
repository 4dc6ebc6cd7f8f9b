package io.cubeforest.service.sql;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.engine.CubeDescription;
import io.cubeforest.service.engine.QueryMode;
import io.cubeforest.service.engine.Statement;
import java.util.List;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/** A parsed statement, not yet tied to parameters or a cube. Immutable. */
public final class SqlStatement {
    private final TokenCursor start;
    private final QueryMode action;
    private final @Nullable PlainSelect select;
    private final int parameterCount;
    private final boolean plainTotal;

    /** Makes a SELECT that begins at the cursor, or with no tree, a DESCRIBE of the table at the cursor. */
    SqlStatement(List<Token> tokens, TokenCursor start, QueryMode action, @Nullable PlainSelect select) {
        this.start = start;
        this.action = action;
        this.select = select;
        this.parameterCount = (int) tokens.stream()
                .filter(token -> token.kind() == Token.Kind.PARAMETER)
                .count();
        this.plainTotal = action == QueryMode.RUN
                && tokens.stream().noneMatch(token -> token.is("GROUP") || token.is("DISTINCT"));
    }

    /** Returns the number of {@code ?} in it. */
    public int parameterCount() {
        return parameterCount;
    }

    /** Tells whether it only asks for totals, with no groups and no explanation. */
    public boolean isPlainTotal() {
        return plainTotal;
    }

    /** Gives each {@code ?} a value, of the kinds that {@link io.cubeforest.query.Expression.Literal} takes. */
    public Statement bind(List<@Nullable Object> parameters) {
        if (parameters.size() != parameterCount) {
            throw CubeforestException.invalid("the statement has %d ? and was given %d parameters; each ? needs one"
                    .formatted(parameterCount, parameters.size()));
        }
        return (source, budget, sink) -> run(parameters, source, budget, sink);
    }

    private void run(List<@Nullable Object> parameters, RollupSource source, Budget budget, RowSink sink) {
        TokenCursor cursor = start.at(start.index());
        if (select == null) {
            if (cursor.peek().kind() != Token.Kind.END) {
                Scope.requireTable(cursor, source.cube());
            }
            cursor.expectEnd();
            CubeDescription.of(source.cube()).writeTo(sink);
            return;
        }
        SourceMap origins = new SourceMap(cursor.positions());
        Query query = new SelectReader(cursor, source.cube(), parameters, origins).read(select);
        try {
            action.on(query).run(source, budget, sink);
        } catch (CubeforestException e) {
            throw origins.locate(e, source);
        }
    }
}
