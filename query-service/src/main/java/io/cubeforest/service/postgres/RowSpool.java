package io.cubeforest.service.postgres;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Spool;
import io.cubeforest.service.postgres.message.BinaryFormat;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.Message;
import io.cubeforest.service.postgres.message.MessageBuffer;
import io.cubeforest.service.postgres.message.MessageReader;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows that wait to be fetched: all are added, and then read once. Only the last few are kept in memory. */
final class RowSpool implements AutoCloseable {
    private static final int MEMORY_BYTES = 32 << 10;

    private final List<Column> columns;
    private final Spool.Space space;
    private final MessageBuffer buffer = new MessageBuffer();
    private @Nullable Spool file;
    private @Nullable MessageReader reader;
    private long unread;
    private int buffered;

    RowSpool(List<Column> columns, Spool.Space space) {
        this.columns = columns;
        this.space = space;
    }

    void add(@Nullable Object[] row) {
        buffer.begin('D');
        for (int i = 0; i < columns.size(); i++) {
            BinaryFormat.write(columns.get(i).type(), row[i], buffer);
        }
        buffer.end();
        buffered++;
        if (buffer.size() >= MEMORY_BYTES) {
            // If the file has no room, these rows are gone, and those before them can still be read.
            int moved = buffered;
            buffered = 0;
            byte[] part = buffer.drain();
            file = file == null ? space.open() : file;
            file.append(part);
            unread += moved;
        }
    }

    boolean hasNext() {
        return unread + buffered > 0;
    }

    @Nullable
    Object[] next() {
        if (reader == null) {
            InputStream last = new ByteArrayInputStream(buffer.drain());
            InputStream all = file == null ? last : new BufferedInputStream(new SequenceInputStream(file.read(), last));
            reader = new MessageReader(all, Integer.MAX_VALUE);
        }
        try {
            Message message = reader.read();
            unread--;
            @Nullable Object[] row = new Object[columns.size()];
            for (int i = 0; i < row.length; i++) {
                row[i] = BinaryFormat.read(columns.get(i).type(), message);
            }
            return row;
        } catch (IOException e) {
            throw new CubeforestException(CubeforestException.Kind.IO, "cannot read a cursor's rows: " + e, e);
        }
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
    }
}
