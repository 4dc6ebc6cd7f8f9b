package io.cubeforest.service.postgres;

import io.cubeforest.service.functions.CastFunctions;
import io.cubeforest.service.postgres.Prepared.Planned;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prepares and carries out statements, however they arrived. */
final class Commands {
    private final PgSession session;
    private final QueryRunner runner;
    private final Replies replies;
    private final SessionCommands sessionCommands;

    Commands(PgSession session, Replies replies) {
        this.session = session;
        this.runner = session.runner;
        this.replies = replies;
        this.sessionCommands = new SessionCommands(session, replies);
    }

    /** Prepares one of the statements of a text, or the lack of any. */
    Prepared prepare(String sql, List<ParsedStatement> script, int index, List<SqlType> declared) {
        requireAllowed(script.isEmpty() ? null : script.get(index).statement());
        Planned planned = plan(script, index, declared);
        List<Column> columns = runner.columns(planned.query());
        // The parameters in a PREPARE are those of the statement that it makes.
        List<SqlType> types = planned.query() == null || planned.statement() instanceof Statement.Prepare
                ? declared
                : planned.query().parameterTypes();
        return new Prepared(sql, types, columns, planned, () -> {
            Planned again = plan(Parser.script(sql, Dialect.POSTGRES), index, types);
            requireSame(columns, runner.columns(again.query()));
            return again;
        });
    }

    /** Refuses all but the way out of a transaction that has failed. */
    void requireAllowed(@Nullable Statement statement) {
        boolean exits = statement instanceof Statement.End || statement instanceof Statement.RollbackTo;
        if (session.hasFailed() && statement != null && !exits) {
            throw SqlState.IN_FAILED_SQL_TRANSACTION.error(
                    "current transaction is aborted, commands ignored until end of transaction block");
        }
    }

    /** Returns the columns of the rows that a statement would give now, or null if it gives none. */
    @Nullable
    List<Column> columns(Prepared prepared) {
        Statement statement = prepared.statement();
        if (statement instanceof Query || statement instanceof Statement.Explain) {
            return prepared.columns;
        } else if (statement instanceof Statement.Show show) {
            return SessionCommands.columns(show);
        } else if (statement instanceof Statement.Fetch fetch && !fetch.move()) {
            Portal cursor = session.portals.find(fetch.cursor());
            return cursor == null ? null : cursor.columns;
        } else if (statement instanceof Statement.Execute execute) {
            return named(execute).columns;
        }
        return null;
    }

    /** Returns a portal that has not run yet, whose {@code columns} are the statement's in the client's formats. */
    Portal bind(Prepared prepared, @Nullable List<Column> columns, List<@Nullable Object> parameters, int bytes) {
        List<Column> described = columns(prepared);
        return new Portal(prepared, columns, bytes, rows -> {
            requireSame(described, columns(prepared));
            return run(prepared, parameters, rows);
        });
    }

    private Planned plan(List<ParsedStatement> script, int index, List<SqlType> declared) {
        Statement statement = script.isEmpty() ? null : script.get(index).statement();
        if (statement instanceof Statement.Prepare prepare) {
            List<SqlType> types =
                    prepare.parameterTypes().stream().map(SqlType::of).toList();
            return new Planned(statement, runner.prepare(script.get(index), types));
        }
        boolean hasQuery = statement instanceof Query
                || statement instanceof Statement.Explain
                || statement instanceof Statement.Declare
                || statement instanceof Statement.Copy;
        return new Planned(statement, hasQuery ? runner.prepare(script.get(index), declared) : null);
    }

    private static void requireSame(@Nullable List<Column> described, @Nullable List<Column> now) {
        if (!Objects.equals(described, now)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("cached plan must not change result type");
        }
    }

    private String run(Prepared prepared, List<@Nullable Object> parameters, Consumer<@Nullable Object[]> rows) {
        Statement statement = prepared.statement();
        if (statement == null) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error("an empty portal cannot be run");
        } else if (statement instanceof Query || statement instanceof Statement.Explain) {
            runner.run(prepared, parameters, session, rows);
            return statement instanceof Query ? "SELECT" : "EXPLAIN";
        } else if (statement instanceof Statement.Declare declare) {
            declare(declare, prepared, parameters);
            return "DECLARE CURSOR";
        } else if (statement instanceof Statement.Fetch fetch) {
            return fetch(fetch, rows);
        } else if (statement instanceof Statement.Copy copy) {
            return "COPY " + copy(new CopyFormat(copy.options(), prepared.columns), prepared, parameters);
        } else if (statement instanceof Statement.Prepare prepare) {
            session.statements.add(prepare.name(), prepared.made());
            return "PREPARE";
        } else if (statement instanceof Statement.Execute execute) {
            return run(named(execute), arguments(execute), rows);
        } else if (statement instanceof Statement.Write write) {
            throw SqlState.READ_ONLY_SQL_TRANSACTION.error(
                    "cannot execute " + write.command() + " in a read-only transaction");
        }
        return sessionCommands.run(statement, rows);
    }

    private void declare(Statement.Declare declare, Prepared prepared, List<@Nullable Object> parameters) {
        if (!declare.hold() && session.transaction().kind == Transaction.Kind.SINGLE) {
            throw SessionCommands.outsideBlock("DECLARE CURSOR");
        }
        List<Column> columns = prepared.columns.stream()
                .map(column -> column.withBinary(declare.binary()))
                .toList();
        Portal cursor = new Portal(prepared, columns, 0, rows -> {
            runner.run(prepared, parameters, session, rows);
            return "SELECT";
        });
        session.portals.add(declare.cursor(), cursor);
        if (declare.hold()) {
            cursor.holdBeyond(session.transaction());
        }
        cursor.fetch(0, () -> runner.newSpool(columns), row -> {});
    }

    private String fetch(Statement.Fetch fetch, Consumer<@Nullable Object[]> rows) {
        Portal cursor = session.portals.get(fetch.cursor());
        List<Column> columns = cursor.columns;
        if (fetch.rows() == 0 || columns == null) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "a cursor can only scan forward, over a query's rows");
        }
        long count = cursor.fetch(fetch.rows(), () -> runner.newSpool(columns), fetch.move() ? row -> {} : rows);
        return fetch.move() ? "MOVE " + count : "FETCH";
    }

    private long copy(CopyFormat format, Prepared prepared, List<@Nullable Object> parameters) {
        AtomicLong count = new AtomicLong();
        format.begin(replies);
        runner.run(prepared, parameters, session, row -> {
            format.row(row, session, replies);
            count.incrementAndGet();
            runner.flushIfFull(replies);
        });
        format.end(replies);
        return count.get();
    }

    private Prepared named(Statement.Execute execute) {
        Prepared named = session.statements.get(execute.name());
        if (!(named.statement() instanceof Query)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("EXECUTE runs only queries");
        }
        return named;
    }

    private List<@Nullable Object> arguments(Statement.Execute execute) {
        List<SqlType> types = named(execute).parameterTypes;
        if (types.size() != execute.arguments().size()) {
            throw SqlState.SYNTAX_ERROR.error(
                    "wrong number of parameters for prepared statement \"" + execute.name() + "\"");
        }
        List<@Nullable Object> values = new ArrayList<>();
        execute.arguments().forEach(argument -> values.add(constant(argument, types.get(values.size()), List.of())));
        return values;
    }

    private @Nullable Object constant(Expr expression, SqlType type, List<Integer> modifiers) {
        SqlType from;
        Object value;
        if (expression instanceof Expr.Literal literal) {
            value = literal.value();
            from = SqlType.ofLiteral(value);
        } else if (expression instanceof Expr.Cast cast) {
            from = SqlType.of(cast.type());
            value = constant(cast.operand(), from, cast.type().modifiers());
        } else {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("the arguments of EXECUTE must be constants");
        }
        return CastFunctions.of(from, type, modifiers).call(session, new Object[] {value});
    }
}
