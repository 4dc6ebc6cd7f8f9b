package io.cubeforest.service.postgres;

import io.cubeforest.service.postgres.message.BinaryFormat;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.Message;
import io.cubeforest.service.postgres.message.MessageReader;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextInput;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers a session's messages: the simple query, and the steps of the extended one. */
final class MessageHandler {
    private static final String SUCCESS = "00000";
    private static final int NAME_LENGTH_MAX = 256;

    private final PgSession session;
    private final QueryRunner runner;
    private final Commands commands;
    private final MessageReader in;
    private final Replies replies;
    private boolean skippingToSync;
    /** The text that an error's position refers to. */
    private String sql = "";

    MessageHandler(PgSession session, MessageReader in, Replies replies) {
        this.session = session;
        this.runner = session.runner;
        this.commands = new Commands(session, replies);
        this.in = in;
        this.replies = replies;
    }

    /** Reads and answers one message. Returns false if it was the last. */
    boolean handleNext() throws IOException {
        char type = in.peek();
        if ("QPBDECHSXFdcf".indexOf(type) < 0) {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid frontend message type " + (int) type);
        }
        Message message = in.read();
        if (type == 'S') {
            skippingToSync = false;
        } else if (type != 'X' && !skippingToSync) {
            attempt(message);
        }
        if (!skippingToSync && (type == 'S' || type == 'Q' || type == 'F')) {
            ready();
        } else if (replies.isFull()) {
            replies.flush();
        }
        return type != 'X';
    }

    /** Commits, unless a transaction block is open, and tells the client that it is its turn. */
    void ready() {
        if (!session.isInBlock()) {
            session.endTransaction(true);
        }
        session.showIdle();
        session.settings.reportChanges(replies::parameterStatus);
        replies.readyForQuery(session.hasFailed() ? 'E' : session.isInBlock() ? 'T' : 'I');
        replies.flush();
    }

    private void attempt(Message message) throws IOException {
        long start = System.nanoTime();
        boolean simple = message.type() == 'Q' || message.type() == 'F';
        try {
            switch (message.type()) {
                case 'Q' -> query(message);
                case 'P' -> parse(message);
                case 'B' -> bind(message);
                case 'D' -> describe(message);
                case 'E' -> execute(message);
                case 'C' -> close(message);
                case 'H' -> replies.flush();
                case 'F' -> throw SqlState.FEATURE_NOT_SUPPORTED.error("fast-path function calls are not supported");
                default -> {} // The data of a COPY FROM that was refused.
            }
            if (simple || message.type() == 'E') {
                runner.record(simple, SUCCESS, start);
            }
        } catch (UncheckedIOException gone) {
            throw gone.getCause();
        } catch (RuntimeException | Error e) {
            runner.record(
                    simple, Errors.send(e, Replies.Severity.ERROR, sql, replies).code(), start);
            session.fail();
            skippingToSync = !simple;
            if (skippingToSync) {
                replies.flush(); // The client's own Flush would be skipped.
            }
        }
    }

    private void query(Message message) {
        sql = message.string();
        message.end();
        session.showActive(sql);
        session.statements.remove("");
        session.portals.remove("");
        List<ParsedStatement> script = Parser.script(sql, Dialect.POSTGRES);
        if (script.isEmpty()) {
            replies.emptyQueryResponse();
        }
        for (int i = 0; i < script.size(); i++) {
            if (script.size() > 1 && !session.isInBlock()) {
                session.transaction().kind = Transaction.Kind.IMPLICIT_BLOCK;
            }
            Prepared prepared = commands.prepare(sql, script, i, List.of());
            if (!prepared.parameterTypes.isEmpty()) {
                throw SqlState.UNDEFINED_PARAMETER.error("there is no parameter $1");
            }
            Portal portal = commands.bind(prepared, commands.columns(prepared), List.of(), 0);
            if (portal.columns != null) {
                replies.rowDescription(portal.columns);
            }
            run(portal, Long.MAX_VALUE, false);
        }
    }

    private void parse(Message message) {
        String name = name(message);
        sql = message.string();
        List<SqlType> types = new ArrayList<>();
        for (int i = message.uint16(); i > 0; i--) {
            types.add(parameterType(message.int32()));
        }
        message.end();
        if (name.isEmpty()) {
            session.statements.remove(name);
        }
        List<ParsedStatement> script = Parser.script(sql, Dialect.POSTGRES);
        if (script.size() > 1) {
            throw SqlState.SYNTAX_ERROR.error("cannot insert multiple commands into a prepared statement");
        }
        session.statements.add(name, commands.prepare(sql, script, 0, types));
        replies.parseComplete();
    }

    private void bind(Message message) {
        String name = name(message);
        Prepared prepared = session.statements.get(message.string());
        sql = prepared.sql;
        List<SqlType> types = prepared.parameterTypes;
        boolean[] binary = formats(message, types.size(), "parameter");
        int count = message.uint16();
        if (count != types.size()) {
            throw SqlState.PROTOCOL_VIOLATION.error("bind message supplies %d parameters, but the statement requires %d"
                    .formatted(count, types.size()));
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            values.add(binary[i] ? BinaryFormat.read(types.get(i), message) : readText(types.get(i), message));
        }
        List<Column> columns = withFormats(commands.columns(prepared), message);
        message.end();
        session.portals.add(name, commands.bind(prepared, columns, values, message.size()));
        replies.bindComplete();
    }

    private void describe(Message message) {
        List<Column> columns;
        if (isAboutStatement(message)) {
            Prepared prepared = session.statements.get(message.string());
            replies.parameterDescription(prepared.parameterTypes);
            columns = commands.columns(prepared);
        } else {
            columns = session.portals.get(message.string()).columns;
        }
        if (columns == null) {
            replies.noData();
        } else {
            replies.rowDescription(columns);
        }
    }

    private void execute(Message message) throws IOException {
        Portal portal = session.portals.get(message.string());
        int limit = message.int32();
        message.end();
        sql = portal.prepared.sql;
        session.showActive(sql);
        commands.requireAllowed(portal.prepared.statement());
        if (portal.prepared.statement() == null) {
            replies.emptyQueryResponse();
        } else if (limit <= 0) {
            run(portal, Long.MAX_VALUE, false);
        } else {
            // A Sync outside a block ends the portal, so a tool that shows the first rows of a table reads no more.
            boolean isLastUse = !session.isInBlock() && in.peek() == 'S';
            run(portal, limit, !isLastUse);
        }
    }

    private void close(Message message) {
        Registry<?> registry = isAboutStatement(message) ? session.statements : session.portals;
        registry.remove(message.string());
        replies.closeComplete();
    }

    private void run(Portal portal, long limit, boolean keepRest) {
        List<Column> columns = portal.columns == null ? List.of() : portal.columns;
        long rows = portal.fetch(limit, keepRest ? () -> runner.newSpool(columns) : null, row -> {
            replies.dataRow(columns, row, session);
            runner.flushIfFull(replies);
        });
        if (rows == limit) {
            replies.portalSuspended();
        } else {
            replies.commandComplete(portal.tag());
        }
    }

    private @Nullable Object readText(SqlType type, Message message) {
        byte[] bytes = message.value();
        return bytes == null ? null : TextInput.parse(type, Message.text(bytes), session);
    }

    private static @Nullable List<Column> withFormats(@Nullable List<Column> columns, Message message) {
        if (columns == null) {
            message.rest();
            return null;
        }
        boolean[] binary = formats(message, columns.size(), "result");
        List<Column> chosen = new ArrayList<>();
        columns.forEach(column -> chosen.add(column.withBinary(binary[chosen.size()])));
        return chosen;
    }

    /** Reads which of some values are binary, which a client tells for none, for all at once, or for each. */
    private static boolean[] formats(Message message, int values, String of) {
        int count = message.uint16();
        if (count > 1 && count != values) {
            throw SqlState.PROTOCOL_VIOLATION.error(
                    "bind message has %d %s formats, but the statement needs %d".formatted(count, of, values));
        }
        boolean[] binary = new boolean[values];
        int shared = count == 1 ? message.uint16() : 0;
        for (int i = 0; i < values; i++) {
            int code = count > 1 ? message.uint16() : shared;
            if (code > 1) {
                throw SqlState.INVALID_PARAMETER_VALUE.error("unsupported format code: " + code);
            }
            binary[i] = code == 1;
        }
        return binary;
    }

    private static SqlType parameterType(int oid) {
        return oid == 0
                ? SqlType.UNKNOWN
                : SqlType.ofOid(oid)
                        .filter(type -> type.category() != SqlType.Category.PSEUDO)
                        .orElseThrow(() -> SqlState.FEATURE_NOT_SUPPORTED.error("parameters of the type with OID "
                                + Integer.toUnsignedString(oid) + " are not supported"));
    }

    private static boolean isAboutStatement(Message message) {
        int kind = message.uint8();
        if (kind != 'S' && kind != 'P') {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid message subtype " + kind);
        }
        return kind == 'S';
    }

    private static String name(Message message) {
        String name = message.string();
        if (name.length() > NAME_LENGTH_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a name is limited to " + NAME_LENGTH_MAX + " characters");
        }
        return name;
    }
}
