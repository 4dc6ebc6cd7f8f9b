package io.cubeforest.service.postgres.message;

import io.cubeforest.sql.SqlState;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/** Cuts a stream into messages. It reads nothing ahead, and its end is an {@link EOFException}. */
public final class MessageReader {
    private static final int NONE = -1;

    private final DataInputStream in;
    private final int bytesMax;
    private int peeked = NONE;

    public MessageReader(InputStream in, int bytesMax) {
        this.in = new DataInputStream(in);
        this.bytesMax = bytesMax;
    }

    /** Waits for the next message's type. */
    public char peek() throws IOException {
        if (peeked == NONE) {
            peeked = in.readUnsignedByte();
        }
        return (char) peeked;
    }

    public Message read() throws IOException {
        char type = peek();
        peeked = NONE;
        return new Message(type, body());
    }

    /** Reads one of the messages that start a connection, which have no type. */
    public Message readUntyped() throws IOException {
        return new Message('\0', body());
    }

    private byte[] body() throws IOException {
        long length = Integer.toUnsignedLong(in.readInt()) - Integer.BYTES;
        if (length < 0) {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid message length");
        }
        if (length > bytesMax) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a message of %,d bytes is past the limit of %,d".formatted(length, bytesMax));
        }
        byte[] body = new byte[(int) length];
        in.readFully(body);
        return body;
    }
}
