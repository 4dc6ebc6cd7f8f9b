package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.Statement;
import io.cubeforest.sql.tree.TypeName;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells a statement by its first word, and reads those that wrap a query or name a cursor or a prepared statement. */
final class CommandParser {
    private static final Set<String> WRITES = Keywords.of("""
            ALTER ANALYZE CALL CHECKPOINT CLUSTER COMMENT CREATE DELETE DO DROP GRANT IMPORT INSERT LISTEN LOAD LOCK MERGE
            NOTIFY REASSIGN REFRESH REINDEX REVOKE TRUNCATE UPDATE VACUUM""");
    private static final Set<String> NOT_FORWARD = Keywords.of("PRIOR FIRST LAST ABSOLUTE RELATIVE BACKWARD -");

    private final TokenCursor cursor;
    private final QueryParser queries;

    CommandParser(TokenCursor cursor) {
        this.cursor = cursor;
        this.queries = new QueryParser(cursor);
    }

    Statement statement() {
        Token verb = cursor.peek();
        if (verb.is("SELECT") || verb.is("WITH") || verb.is("VALUES") || verb.is("TABLE") || verb.is("(")) {
            return queries.query();
        }
        cursor.take();
        if (WRITES.contains(verb.key())) {
            return write(verb);
        }
        Statement statement = switch (verb.key()) {
            case "EXPLAIN" -> explain();
            case "DESCRIBE", "DESC" ->
                new Statement.Describe(cursor.atEnd() ? null : SelectParser.named(cursor.dottedName(), null));
            case "DECLARE" -> declare();
            case "FETCH", "MOVE" -> fetch(verb.is("MOVE"));
            case "CLOSE" -> new Statement.Close(nameOrAll());
            case "COPY" -> copy(verb.start());
            case "PREPARE" -> prepare();
            case "EXECUTE" ->
                new Statement.Execute(
                        name(), cursor.sees("(") ? cursor.inParentheses(queries.expressions()::list) : List.of());
            case "DEALLOCATE" -> {
                cursor.accept("PREPARE");
                yield new Statement.Deallocate(nameOrAll());
            }
            default -> new SessionParser(cursor).statement(verb);
        };
        if (statement == null) {
            throw SqlState.SYNTAX_ERROR.error(
                    verb.start(),
                    "a statement cannot start with " + TokenCursor.shown(verb) + "; a query starts with SELECT");
        }
        return statement;
    }

    private Statement write(Token verb) {
        String command = verb.key();
        if (verb.is("CREATE") || verb.is("ALTER") || verb.is("DROP")) {
            while (cursor.accept("OR", "REPLACE")
                    || cursor.acceptEither("GLOBAL", "LOCAL")
                    || cursor.acceptEither("UNIQUE", "UNLOGGED")
                    || cursor.acceptEither("TEMP", "TEMPORARY")) {
                // These do not change which command it is.
            }
            command += " " + cursor.expect(Kind.WORD).key();
        }
        cursor.skipToEnd();
        return new Statement.Write(command, verb.start());
    }

    private Statement explain() {
        boolean analyze = cursor.acceptEither("ANALYZE", "ANALYSE");
        cursor.accept("VERBOSE");
        if (!analyze && cursor.sees("(") && cursor.peek(1).isName() && !queries.seesSubquery()) {
            int at = cursor.position();
            Map<String, String> options = options();
            if (!options.getOrDefault("format", "text").equals("text")) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(at, "EXPLAIN has only the format TEXT");
            }
            analyze = Set.of("true", "on", "1").contains(options.getOrDefault("analyze", "false"));
        }
        return new Statement.Explain(queries.query(), analyze);
    }

    private Statement declare() {
        String name = name();
        boolean binary = false;
        boolean scroll = false;
        while (!cursor.accept("CURSOR")) {
            if (cursor.accept("BINARY")) {
                binary = true;
            } else if (cursor.accept("SCROLL")) {
                scroll = true;
            } else if (!cursor.accept("NO", "SCROLL") && !cursor.acceptEither("INSENSITIVE", "ASENSITIVE")) {
                throw cursor.unexpected();
            }
        }
        boolean hold = !cursor.accept("WITHOUT", "HOLD") && cursor.accept("WITH", "HOLD");
        cursor.expect("FOR");
        return new Statement.Declare(name, binary, scroll, hold, queries.query());
    }

    private Statement fetch(boolean move) {
        if (NOT_FORWARD.contains(cursor.peek().key()) && cursor.peek(1).kind() != Kind.END) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(cursor.position(), "cursor can only scan forward");
        }
        long rows = 1;
        if (!cursor.accept("NEXT")) {
            cursor.accept("FORWARD");
            if (cursor.accept("ALL")) {
                rows = Long.MAX_VALUE;
            } else if (cursor.peek().kind() == Kind.NUMBER) {
                rows = cursor.smallNumber();
            }
        }
        cursor.acceptEither("FROM", "IN");
        return new Statement.Fetch(name(), rows, move);
    }

    private Statement prepare() {
        String name = name();
        List<TypeName> types = cursor.sees("(") ? cursor.listInParentheses(new TypeParser(cursor)::type) : List.of();
        cursor.expect("AS");
        return new Statement.Prepare(name, types, queries.query());
    }

    private Statement copy(int at) {
        Query query = cursor.sees("(")
                ? queries.subquery()
                : new Query(new SelectParser(cursor, queries.expressions(), queries).wholeTable(true));
        if (cursor.accept("FROM")) {
            cursor.skipToEnd();
            return new Statement.Write("COPY FROM", at);
        }
        cursor.expect("TO");
        if (!cursor.accept("STDOUT")) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    cursor.position(), "COPY writes only to STDOUT; psql's \\copy puts that in a file");
        }
        cursor.accept("WITH");
        return new Statement.Copy(query, cursor.sees("(") ? options() : unparenthesizedOptions());
    }

    private Map<String, String> options() {
        Map<String, String> options = new HashMap<>();
        cursor.expect("(");
        do {
            String name = cursor.label().folded();
            options.put(name, cursor.sees(",") || cursor.sees(")") ? "true" : optionValue());
        } while (cursor.accept(","));
        cursor.expect(")");
        return Map.copyOf(options);
    }

    private String optionValue() {
        if (cursor.sees("(")) {
            return String.join(",", cursor.listInParentheses(this::name));
        }
        return cursor.accept("*") ? "*" : new SessionParser(cursor).value();
    }

    private Map<String, String> unparenthesizedOptions() {
        Map<String, String> options = new HashMap<>();
        while (!cursor.atEnd()) {
            String word = Name.fold(cursor.peek().key());
            if (cursor.acceptEither("CSV", "BINARY")) {
                options.put("format", word);
            } else if (cursor.accept("HEADER")) {
                options.put(word, "true");
            } else if (cursor.accept("FORCE", "QUOTE")) {
                options.put(
                        "force_quote", cursor.accept("*") ? "*" : String.join(",", cursor.commaSeparated(this::name)));
            } else if (Set.of("delimiter", "null", "quote", "escape", "encoding")
                    .contains(word)) {
                cursor.take();
                cursor.accept("AS");
                options.put(word, cursor.expect(Kind.STRING).text());
            } else {
                throw cursor.unexpected();
            }
        }
        return Map.copyOf(options);
    }

    private String name() {
        return cursor.name().folded();
    }

    private @Nullable String nameOrAll() {
        return cursor.accept("ALL") ? null : name();
    }
}
