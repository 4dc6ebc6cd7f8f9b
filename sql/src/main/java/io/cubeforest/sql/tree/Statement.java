package io.cubeforest.sql.tree;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One statement. Names of settings, cursors, savepoints and prepared statements are folded. */
public sealed interface Statement
        permits Query,
                Statement.Explain,
                Statement.Describe,
                Statement.Set,
                Statement.ResetAll,
                Statement.Show,
                Statement.Begin,
                Statement.SetTransaction,
                Statement.End,
                Statement.Savepoint,
                Statement.Release,
                Statement.RollbackTo,
                Statement.Declare,
                Statement.Fetch,
                Statement.Close,
                Statement.Copy,
                Statement.Prepare,
                Statement.Execute,
                Statement.Deallocate,
                Statement.Discard,
                Statement.Unlisten,
                Statement.Write {
    record Explain(Query query, boolean analyze) implements Statement {}

    record Describe(Table.@Nullable Named table) implements Statement {}

    /**
     * SET, or RESET. Special syntax sets {@code timezone}, {@code client_encoding}, {@code search_path}, {@code role}
     * or {@code session_authorization}.
     *
     * @param name in lower case
     * @param values the words, strings and numbers between commas; none for DEFAULT and RESET
     */
    record Set(String name, List<String> values, boolean local, boolean reset) implements Statement {}

    record ResetAll() implements Statement {}

    /** The name is in lower case: {@code all}, or a setting's, such as {@code transaction_isolation}. */
    record Show(String name) implements Statement {}

    /** What was said of a transaction. The isolation level is in lower case, as in {@code read committed}. */
    record Modes(@Nullable String isolation, @Nullable Boolean readOnly) {}

    /** BEGIN, or with {@code start} START TRANSACTION. */
    record Begin(Modes modes, boolean start) implements Statement {}

    /** SET TRANSACTION, or with {@code session} SET SESSION CHARACTERISTICS AS TRANSACTION. */
    record SetTransaction(Modes modes, boolean session) implements Statement {}

    /** COMMIT or ROLLBACK. */
    record End(boolean commit, boolean chain) implements Statement {}

    record Savepoint(String name) implements Statement {}

    record Release(String savepoint) implements Statement {}

    record RollbackTo(String savepoint) implements Statement {}

    record Declare(String cursor, boolean binary, boolean scroll, boolean hold, Query query) implements Statement {}

    /** FETCH or MOVE, forwards, since the grammar refuses other directions. ALL is the greatest long. */
    record Fetch(String cursor, long rows, boolean move) implements Statement {}

    /** Null closes all. */
    record Close(@Nullable String cursor) implements Statement {}

    /**
     * COPY TO STDOUT, with a table written as its query.
     *
     * @param options by their names in the syntax with parentheses, such as {@code format} and {@code header}. One
     *     without a value is {@code true}, and a list of columns is joined by commas.
     */
    record Copy(Query query, Map<String, String> options) implements Statement {}

    record Prepare(String name, List<TypeName> parameterTypes, Query query) implements Statement {}

    record Execute(String name, List<Expr> arguments) implements Statement {}

    /** Null deallocates all. */
    record Deallocate(@Nullable String name) implements Statement {}

    /** {@code what} is ALL, PLANS, SEQUENCES or TEMP. */
    record Discard(String what) implements Statement {}

    record Unlisten() implements Statement {}

    /** A statement that would change something. Only its command is read, such as INSERT or CREATE TABLE. */
    record Write(String command, int at) implements Statement {}
}
