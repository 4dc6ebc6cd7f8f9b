package io.cubeforest.formats.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.BadEventException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Objects;

/** A position in Avro's binary encoding. Every read is checked against the end, and none allocates. */
public final class AvroInput {
    private byte[] bytes = new byte[0];
    private int position;
    private int end;

    /** Starts on other bytes, which are not copied. */
    public AvroInput reset(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        bytes = source;
        position = offset;
        end = offset + length;
        return this;
    }

    /** Returns the offset of the next byte in the array. */
    public int position() {
        return position;
    }

    /** Goes back to an earlier {@link #position}. */
    public void rewind(int earlier) {
        position = earlier;
    }

    public int remaining() {
        return end - position;
    }

    byte[] bytes() {
        return bytes;
    }

    long readLong() {
        long first = position < end ? bytes[position] : -1;
        if (first < 0) {
            return readWideLong();
        }
        position++;
        return (first >>> 1) ^ -(first & 1);
    }

    private long readWideLong() {
        long zigzag = 0;
        int at = position;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            if (at == end) {
                throw cutOff();
            }
            byte next = bytes[at++];
            zigzag |= (next & 0x7fL) << shift;
            if (next >= 0 && (shift < 63 || next <= 1)) {
                position = at;
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw malformed("a number has more than 64 bits");
    }

    int readInt() {
        long value = readLong();
        if (value != (int) value) {
            throw malformed("an int has more than 32 bits");
        }
        return (int) value;
    }

    /** Reads the position of a union's branch or an enum's symbol. */
    int readIndex(int count) {
        long index = readLong();
        if (index < 0 || index >= count) {
            throw malformed("a union or enum of " + count + " has no choice " + index);
        }
        return (int) index;
    }

    boolean readBoolean() {
        byte value = bytes[skip(1)];
        if (value != 0 && value != 1) {
            throw malformed("a boolean is " + value);
        }
        return value == 1;
    }

    long readLittleEndian(int length) {
        int at = skip(length);
        long value = 0;
        for (int i = length - 1; i >= 0; i--) {
            value = value << 8 | (bytes[at + i] & 0xff);
        }
        return value;
    }

    /** Reads the length of a string or bytes, which is sure to be there. */
    int readLength() {
        return checkLength(readLong());
    }

    int checkLength(long length) {
        if (length < 0 || length > remaining()) {
            throw malformed("it declares a length of " + length + " where " + remaining() + " bytes are left");
        }
        return (int) length;
    }

    String readString() {
        int length = readLength();
        return new String(bytes, skip(length), length, UTF_8);
    }

    /** Like {@link #readString}, for text whose parts are counted, and so must not be garbled. */
    String readUtf8() {
        int length = readLength();
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes, skip(length), length))
                    .toString();
        } catch (CharacterCodingException e) {
            throw malformed("a string is not valid UTF-8");
        }
    }

    /** Passes over bytes, and returns where they start. */
    int skip(int length) {
        if (length > remaining()) {
            throw cutOff();
        }
        position += length;
        return position - length;
    }

    private static BadEventException cutOff() {
        return malformed("it ends before its last field");
    }

    static BadEventException malformed(String reason) {
        return new BadEventException("the Avro data does not fit its schema: " + reason);
    }
}
