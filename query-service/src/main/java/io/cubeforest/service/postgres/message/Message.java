package io.cubeforest.service.postgres.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import io.cubeforest.sql.SqlState;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One message from a client, whose fields are read in order. Reading past its end is a protocol violation. */
public final class Message {
    private final char type;
    private final ByteBuffer body;

    public Message(char type, byte[] body) {
        this.type = type;
        this.body = ByteBuffer.wrap(body);
    }

    /** Decodes a client's text, which like PostgreSQL's own holds no NUL. */
    public static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (!Utf8.isWellFormed(bytes) || text.indexOf('\0') >= 0) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error("invalid byte sequence for encoding \"UTF8\"");
        }
        return text;
    }

    public char type() {
        return type;
    }

    public int size() {
        return body.limit();
    }

    public int uint8() {
        return Byte.toUnsignedInt(requiring(Byte.BYTES).get());
    }

    public int uint16() {
        return requiring(Short.BYTES).getChar();
    }

    public int int32() {
        return requiring(Integer.BYTES).getInt();
    }

    public long int64() {
        return requiring(Long.BYTES).getLong();
    }

    /** Reads text that ends with a NUL. */
    public String string() {
        int end = body.position();
        while (end < body.limit() && body.get(end) != 0) {
            end++;
        }
        byte[] bytes = bytes(end - body.position());
        uint8();
        return text(bytes);
    }

    /** Reads bytes that follow their length, which is -1 for a null. */
    public byte @Nullable [] value() {
        int length = int32();
        return length == -1 ? null : bytes(length);
    }

    public byte[] rest() {
        return bytes(body.remaining());
    }

    /** Fails if any bytes are unread. */
    public void end() {
        if (body.hasRemaining()) {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid message format");
        }
    }

    private byte[] bytes(int length) {
        requiring(length);
        byte[] bytes = new byte[length];
        body.get(bytes);
        return bytes;
    }

    private ByteBuffer requiring(int length) {
        if (length < 0 || length > body.remaining()) {
            throw SqlState.PROTOCOL_VIOLATION.error("insufficient data left in message");
        }
        return body;
    }
}
