package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Query;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SyntaxTree;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.util.List;
import net.sf.jsqlparser.statement.select.PlainSelect;
import org.jspecify.annotations.Nullable;

/** A parsed statement, not yet tied to parameters or a cube. Immutable. */
public final class SqlStatement {
    private final SyntaxTree tree;
    private final QueryMode mode;
    private final int parameterCount;
    private final boolean plainTotal;

    SqlStatement(SyntaxTree tree) {
        this.tree = tree;
        this.mode = switch (tree.verb()) {
            case SELECT, DESCRIBE -> QueryMode.RUN;
            case EXPLAIN -> QueryMode.EXPLAIN;
            case EXPLAIN_ANALYZE -> QueryMode.ANALYZE;
        };
        this.parameterCount = (int) tree.tokens().stream()
                .filter(token -> token.kind() == Token.Kind.PARAMETER)
                .count();
        this.plainTotal = mode == QueryMode.RUN
                && tree.tokens().stream().noneMatch(token -> token.is("GROUP") || token.is("DISTINCT"));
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
        return cube -> plan(cube, parameters);
    }

    private Plan plan(Cube cube, List<@Nullable Object> parameters) {
        try {
            PlainSelect select = tree.select();
            return select == null ? planDescribe(cube) : planSelect(select, cube, parameters);
        } catch (SqlException e) {
            throw StatementParser.translate(e);
        }
    }

    private Plan planDescribe(Cube cube) {
        TokenCursor cursor = tree.cursor();
        if (cursor.peek().kind() != Token.Kind.END) {
            Scope.requireTable(cursor, cube);
        }
        cursor.expectEnd();
        return (source, budget, sink) -> CubeDescription.of(cube).writeTo(sink);
    }

    private Plan planSelect(PlainSelect select, Cube cube, List<@Nullable Object> parameters) {
        TokenCursor cursor = tree.cursor();
        SourceMap sourceMap = new SourceMap(cursor.positions());
        Query query = new SelectBinder(cursor, cube, parameters, sourceMap).read(select);
        return (source, budget, sink) -> {
            try {
                mode.read(query, source, budget, sink);
            } catch (CubeforestException e) {
                throw sourceMap.locate(e, source);
            }
        };
    }
}
