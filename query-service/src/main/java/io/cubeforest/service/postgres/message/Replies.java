package io.cubeforest.service.postgres.message;

import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages that a server sends, each by its name in the protocol. They wait until they are flushed. */
public final class Replies {
    public enum Severity {
        WARNING,
        ERROR,
        FATAL
    }

    private static final int FULL_BYTES = 32 << 10;

    private final MessageBuffer buffer = new MessageBuffer();
    private final OutputStream out;

    public Replies(OutputStream out) {
        this.out = out;
    }

    public boolean isFull() {
        return buffer.size() >= FULL_BYTES;
    }

    /** Fails with an {@link UncheckedIOException} if the client is gone. */
    public void flush() {
        try {
            buffer.drainTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void negotiateProtocolVersion(int version, List<String> unknownOptions) {
        buffer.begin('v').int32(version).int32(unknownOptions.size());
        unknownOptions.forEach(buffer::string);
        buffer.end();
    }

    public void authenticationSasl(String mechanism) {
        buffer.begin('R').int32(10).string(mechanism).int8(0).end();
    }

    public void authenticationSaslContinue(String challenge) {
        buffer.begin('R').int32(11).text(challenge).end();
    }

    public void authenticationSaslFinal(String outcome) {
        buffer.begin('R').int32(12).text(outcome).end();
    }

    public void authenticationOk() {
        buffer.begin('R').int32(0).end();
    }

    public void backendKeyData(int processId, int secret) {
        buffer.begin('K').int32(processId).int32(secret).end();
    }

    public void parameterStatus(String name, String value) {
        buffer.begin('S').string(name).string(value).end();
    }

    public void readyForQuery(char transactionStatus) {
        buffer.begin('Z').int8(transactionStatus).end();
    }

    public void parseComplete() {
        buffer.begin('1').end();
    }

    public void bindComplete() {
        buffer.begin('2').end();
    }

    public void closeComplete() {
        buffer.begin('3').end();
    }

    public void noData() {
        buffer.begin('n').end();
    }

    public void emptyQueryResponse() {
        buffer.begin('I').end();
    }

    public void portalSuspended() {
        buffer.begin('s').end();
    }

    public void commandComplete(String tag) {
        buffer.begin('C').string(tag).end();
    }

    public void parameterDescription(List<SqlType> types) {
        buffer.begin('t').int16(types.size());
        types.forEach(type -> buffer.int32(type.oid()));
        buffer.end();
    }

    public void rowDescription(List<Column> columns) {
        buffer.begin('T').int16(columns.size());
        for (Column column : columns) {
            buffer.string(column.name())
                    .int32(column.table())
                    .int16(column.number())
                    .int32(column.type().oid())
                    .int16(column.type().length())
                    .int32(column.modifier())
                    .int16(column.binary() ? 1 : 0);
        }
        buffer.end();
    }

    public void dataRow(List<Column> columns, @Nullable Object[] row, Session session) {
        buffer.begin('D').int16(columns.size());
        for (int i = 0; i < columns.size(); i++) {
            Column column = columns.get(i);
            Object value = row[i];
            if (column.binary() || value == null) {
                BinaryFormat.write(column.type(), value, buffer);
            } else {
                int mark = buffer.beginValue();
                buffer.text(TextOutput.format(column.type(), value, session)).endValue(mark);
            }
        }
        buffer.end();
    }

    public void copyOutResponse(int columns, boolean binary) {
        buffer.begin('H').int8(binary ? 1 : 0).int16(columns);
        for (int i = 0; i < columns; i++) {
            buffer.int16(binary ? 1 : 0);
        }
        buffer.end();
    }

    /** Begins the message, which the caller fills and ends. */
    public MessageBuffer copyData() {
        return buffer.begin('d');
    }

    public void copyDone() {
        buffer.begin('c').end();
    }

    /** An ErrorResponse or a NoticeResponse. The position counts the statement's characters from 1, and 0 is none. */
    public void report(Severity severity, SqlState state, String message, int position) {
        buffer.begin(severity == Severity.WARNING ? 'N' : 'E');
        buffer.string("S" + severity).string("V" + severity);
        buffer.string("C" + state.code()).string("M" + message);
        if (position > 0) {
            buffer.string("P" + position);
        }
        buffer.int8(0).end();
    }
}
