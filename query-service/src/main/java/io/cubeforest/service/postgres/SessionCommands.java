package io.cubeforest.service.postgres;

import io.cubeforest.service.functions.Identifiers;
import io.cubeforest.service.postgres.Transaction.Kind;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Statement;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out the statements about a session's settings and transaction. */
record SessionCommands(PgSession session, Replies replies) {
    static List<Column> columns(Statement.Show show) {
        Stream<String> names = show.name().equals("all")
                ? Stream.of("name", "setting", "description")
                : Stream.of(Setting.named(show.name()).name());
        return names.map(name -> new Column(name, SqlType.TEXT)).toList();
    }

    static SqlException outsideBlock(String command) {
        return SqlState.NO_ACTIVE_SQL_TRANSACTION.error(command + " can only be used in transaction blocks");
    }

    /** Returns the command tag. */
    String run(Statement statement, Consumer<@Nullable Object[]> rows) {
        if (statement instanceof Statement.Set set) {
            set(set);
            return set.reset() ? "RESET" : "SET";
        } else if (statement instanceof Statement.ResetAll) {
            session.transaction();
            session.settings.resetAll();
            return "RESET";
        } else if (statement instanceof Statement.Show show) {
            show(show.name(), rows);
            return "SHOW";
        } else if (statement instanceof Statement.Begin begin) {
            begin(begin.modes().isolation());
            return begin.start() ? "START TRANSACTION" : "BEGIN";
        } else if (statement instanceof Statement.SetTransaction set) {
            setTransaction(set);
            return "SET";
        } else if (statement instanceof Statement.End end) {
            return end(end);
        } else if (statement instanceof Statement.Savepoint savepoint) {
            block("SAVEPOINT")
                    .save(new Transaction.Savepoint(
                            savepoint.name(), session.settings.state(), session.portals.names()));
            return "SAVEPOINT";
        } else if (statement instanceof Statement.Release release) {
            block("RELEASE SAVEPOINT").release(release.savepoint());
            return "RELEASE";
        } else if (statement instanceof Statement.RollbackTo rollback) {
            rollbackTo(rollback.savepoint());
            return "ROLLBACK";
        } else if (statement instanceof Statement.Close close) {
            return drop(session.portals, close.cursor(), "CLOSE CURSOR");
        } else if (statement instanceof Statement.Deallocate deallocate) {
            return drop(session.statements, deallocate.name(), "DEALLOCATE");
        } else if (statement instanceof Statement.Discard discard) {
            if (discard.what().equals("ALL")) {
                discardAll();
            }
            return "DISCARD " + discard.what();
        } else if (statement instanceof Statement.Unlisten) {
            return "UNLISTEN";
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "DESCRIBE is not PostgreSQL's; use psql's \\d, or information_schema.columns");
    }

    private void set(Statement.Set set) {
        if (set.local()) {
            warnOutsideBlock("SET LOCAL");
        }
        String value = set.values().stream()
                .map(item -> set.name().equals("search_path") ? Identifiers.quote(item) : item)
                .collect(Collectors.joining(", "));
        // Pools reset this whether or not they have set it.
        if (!set.name().equals(Setting.USER.name()) || !set.values().isEmpty()) {
            session.set(set.name(), set.values().isEmpty() ? null : value, set.local());
        }
    }

    private void show(String name, Consumer<@Nullable Object[]> rows) {
        if (name.equals("all")) {
            session.settings().forEach((setting, value) -> rows.accept(new Object[] {setting, value, ""}));
        } else if (session.settings().containsKey(name)) {
            rows.accept(new Object[] {session.settings().get(name)});
        } else {
            throw Setting.unrecognized(name);
        }
    }

    private void begin(@Nullable String isolation) {
        if (session.isInBlock()) {
            warn(SqlState.ACTIVE_SQL_TRANSACTION.error("there is already a transaction in progress"));
        }
        session.transaction().kind = Kind.BLOCK;
        session.set(
                Setting.ISOLATION.name(),
                isolation == null ? session.settings.get(Setting.ISOLATION) : isolation,
                true);
    }

    private void setTransaction(Statement.SetTransaction set) {
        if (!set.session()) {
            warnOutsideBlock("SET TRANSACTION");
        }
        String isolation = set.modes().isolation();
        if (isolation != null) {
            session.set((set.session() ? Setting.DEFAULT_ISOLATION : Setting.ISOLATION).name(), isolation, false);
        }
    }

    private String end(Statement.End end) {
        boolean commit = end.commit() && !session.hasFailed();
        String isolation = session.settings.get(Setting.ISOLATION);
        if (end.chain()) {
            block("AND CHAIN");
        } else if (!session.isInBlock()) {
            warn(SqlState.NO_ACTIVE_SQL_TRANSACTION.error("there is no transaction in progress"));
        }
        session.endTransaction(commit);
        if (end.chain()) {
            begin(isolation);
        }
        return commit ? "COMMIT" : "ROLLBACK";
    }

    private void rollbackTo(String name) {
        Transaction transaction = block("ROLLBACK TO SAVEPOINT");
        Transaction.Savepoint savepoint = transaction.release(name);
        transaction.save(savepoint);
        transaction.kind = Kind.BLOCK;
        session.settings.restore(savepoint.settings());
        session.portals.removeIf((cursor, portal) -> !savepoint.portals().contains(cursor));
    }

    private void discardAll() {
        if (session.transaction().kind != Kind.SINGLE) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error("DISCARD ALL cannot run inside a transaction block");
        }
        session.portals.clear();
        session.statements.clear();
        session.settings.resetAll();
    }

    private static String drop(Registry<?> registry, @Nullable String name, String tag) {
        if (name == null) {
            registry.removeIf((each, entry) -> !each.isEmpty());
            return tag + " ALL";
        }
        registry.get(name);
        registry.remove(name);
        return tag;
    }

    private Transaction block(String command) {
        if (!session.isInBlock()) {
            throw outsideBlock(command);
        }
        return session.transaction();
    }

    private void warnOutsideBlock(String command) {
        if (session.transaction().kind == Kind.SINGLE) {
            warn(outsideBlock(command));
        }
    }

    private void warn(SqlException warning) {
        Errors.send(warning, Replies.Severity.WARNING, "", replies);
    }
}
