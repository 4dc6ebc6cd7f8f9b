package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Statement;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the statements about a connection's settings and transaction. */
record SessionParser(TokenCursor cursor) {
    /** Reads what follows the first word, or returns null if no such statement starts with it. */
    @Nullable
    Statement statement(Token verb) {
        return switch (verb.key()) {
            case "SET" -> set();
            case "RESET" ->
                cursor.accept("ALL") ? new Statement.ResetAll() : new Statement.Set(setting(), List.of(), false, true);
            case "SHOW" -> new Statement.Show(cursor.accept("ALL") ? "all" : setting());
            case "BEGIN" -> {
                cursor.acceptEither("WORK", "TRANSACTION");
                yield new Statement.Begin(modes(), false);
            }
            case "START" -> {
                cursor.expect("TRANSACTION");
                yield new Statement.Begin(modes(), true);
            }
            case "COMMIT", "END" -> end(true);
            case "ROLLBACK", "ABORT" -> end(false);
            case "SAVEPOINT" -> new Statement.Savepoint(cursor.name().folded());
            case "RELEASE" -> new Statement.Release(savepoint());
            case "DISCARD" -> discard();
            case "UNLISTEN" -> {
                if (!cursor.accept("*")) {
                    cursor.name();
                }
                yield new Statement.Unlisten();
            }
            default -> null;
        };
    }

    private Statement set() {
        if (cursor.accept("SESSION", "CHARACTERISTICS", "AS", "TRANSACTION")) {
            return new Statement.SetTransaction(modes(), true);
        }
        boolean local = cursor.accept("LOCAL");
        if (!local && !cursor.sees("SESSION", "AUTHORIZATION")) {
            cursor.accept("SESSION");
        }
        if (cursor.accept("TRANSACTION")) {
            return new Statement.SetTransaction(modes(), false);
        }
        boolean special = cursor.sees("TIME", "ZONE")
                || cursor.sees("SESSION", "AUTHORIZATION")
                || cursor.sees("NAMES")
                || cursor.sees("SCHEMA")
                || cursor.sees("ROLE");
        String name = cursor.accept("NAMES") ? "client_encoding" : cursor.accept("SCHEMA") ? "search_path" : setting();
        if (!cursor.acceptEither("TO", "=") && !special) {
            throw cursor.unexpected();
        }
        if (cursor.accept("DEFAULT") || (name.equals("timezone") && cursor.accept("LOCAL"))) {
            return new Statement.Set(name, List.of(), local, false);
        }
        if (name.equals("timezone") && cursor.sees("INTERVAL")) {
            throw cursor.unsupported("give the time zone by its name, or in hours");
        }
        return new Statement.Set(name, cursor.commaSeparated(this::value), local, false);
    }

    private String setting() {
        if (cursor.accept("TIME", "ZONE")) {
            return "timezone";
        }
        if (cursor.accept("TRANSACTION", "ISOLATION", "LEVEL")) {
            return "transaction_isolation";
        }
        if (cursor.accept("SESSION", "AUTHORIZATION")) {
            return "session_authorization";
        }
        return cursor.dottedName().stream().map(name -> Name.fold(name.text())).collect(Collectors.joining("."));
    }

    /** Reads a word, a string or a number as text. */
    String value() {
        if (cursor.peek().isLabel()) {
            return cursor.label().folded();
        }
        if (cursor.peek().kind() == Kind.STRING) {
            return cursor.take().text();
        }
        String sign = !cursor.accept("+") && cursor.accept("-") ? "-" : "";
        return sign + cursor.expect(Kind.NUMBER).text();
    }

    private Statement.Modes modes() {
        String isolation = null;
        Boolean readOnly = null;
        while (!cursor.atEnd()) {
            if (cursor.accept("ISOLATION", "LEVEL")) {
                isolation = isolation();
            } else if (cursor.accept("READ", "ONLY")) {
                readOnly = true;
            } else if (cursor.accept("READ", "WRITE")) {
                readOnly = false;
            } else if (!cursor.accept("NOT", "DEFERRABLE")) {
                cursor.expect("DEFERRABLE");
            }
            cursor.accept(",");
        }
        return new Statement.Modes(isolation, readOnly);
    }

    private String isolation() {
        String words = Name.fold(cursor.peek().key() + " " + cursor.peek(1).key());
        if (cursor.accept("READ", "COMMITTED")
                || cursor.accept("READ", "UNCOMMITTED")
                || cursor.accept("REPEATABLE", "READ")) {
            return words;
        }
        cursor.expect("SERIALIZABLE");
        return "serializable";
    }

    private Statement end(boolean commit) {
        cursor.acceptEither("WORK", "TRANSACTION");
        if (!commit && cursor.accept("TO")) {
            return new Statement.RollbackTo(savepoint());
        }
        return new Statement.End(commit, !cursor.accept("AND", "NO", "CHAIN") && cursor.accept("AND", "CHAIN"));
    }

    private String savepoint() {
        if (cursor.peek(1).kind() != Kind.END) {
            cursor.expect("SAVEPOINT");
        }
        return cursor.name().folded();
    }

    private Statement discard() {
        String what = cursor.peek().key();
        if (cursor.acceptEither("TEMP", "TEMPORARY")) {
            return new Statement.Discard("TEMP");
        }
        if (!cursor.acceptEither("PLANS", "SEQUENCES")) {
            cursor.expect("ALL");
        }
        return new Statement.Discard(what);
    }
}
