package io.cubeforest.service.postgres.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Messages that wait to be sent. One that was begun and never ended, as after an error, is left out. */
public final class MessageBuffer {
    private static final int MESSAGE_BYTES_MAX = 8 << 20;
    private static final int INITIAL_BYTES = 8 << 10;
    private static final int KEPT_BYTES_MAX = 256 << 10;

    private ByteBuffer bytes = ByteBuffer.allocate(INITIAL_BYTES);
    private int complete;

    @CanIgnoreReturnValue
    public MessageBuffer begin(char type) {
        bytes.position(complete);
        return int8(type).int32(0);
    }

    public void end() {
        bytes.putInt(complete + 1, bytes.position() - complete - 1);
        complete = bytes.position();
    }

    @CanIgnoreReturnValue
    public MessageBuffer int8(int value) {
        withRoom(Byte.BYTES).put((byte) value);
        return this;
    }

    @CanIgnoreReturnValue
    public MessageBuffer int16(int value) {
        withRoom(Short.BYTES).putShort((short) value);
        return this;
    }

    @CanIgnoreReturnValue
    public MessageBuffer int32(int value) {
        withRoom(Integer.BYTES).putInt(value);
        return this;
    }

    @CanIgnoreReturnValue
    public MessageBuffer int64(long value) {
        withRoom(Long.BYTES).putLong(value);
        return this;
    }

    @CanIgnoreReturnValue
    public MessageBuffer text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        withRoom(encoded.length).put(encoded);
        return this;
    }

    /** Adds text that ends with a NUL. One inside it would start another field, and so is replaced. */
    @CanIgnoreReturnValue
    public MessageBuffer string(String text) {
        return text(text.replace('\0', '\uFFFD')).int8(0);
    }

    /** Leaves room for a value's length, and returns the mark to give to {@link #endValue}. */
    public int beginValue() {
        return int32(0).bytes.position();
    }

    public void endValue(int mark) {
        bytes.putInt(mark - Integer.BYTES, bytes.position() - mark);
    }

    public int size() {
        return complete;
    }

    /** Writes the messages, and forgets them. */
    public void drainTo(OutputStream out) throws IOException {
        byte[] array = bytes.array();
        int length = complete;
        clear();
        out.write(array, 0, length);
    }

    /** Returns the messages, and forgets them. */
    public byte[] drain() {
        byte[] messages = Arrays.copyOf(bytes.array(), complete);
        clear();
        return messages;
    }

    private void clear() {
        complete = 0;
        if (bytes.capacity() > KEPT_BYTES_MAX) {
            bytes = ByteBuffer.allocate(INITIAL_BYTES);
        }
    }

    private ByteBuffer withRoom(int length) {
        if (bytes.position() - complete > MESSAGE_BYTES_MAX - length) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a row is limited to " + (MESSAGE_BYTES_MAX >> 20) + " MiB");
        }
        if (bytes.remaining() < length) {
            bytes = ByteBuffer.allocate(bytes.capacity() + Math.max(length, bytes.capacity()))
                    .put(bytes.flip());
        }
        return bytes;
    }
}
