package io.cubeforest.formats.protobuf;

import com.google.protobuf.WireFormat;
import io.cubeforest.error.BadEventException;

/** A position in Protobuf's encoding. Every read is checked against the end, and none allocates. */
final class WireInput {
    private final byte[] bytes;
    private final int end;
    private int position;

    /** Reads a {@link #span}. Making one costs less than storing a reference in an old one, for which the collector fences memory. */
    WireInput(byte[] bytes, long span) {
        this.bytes = bytes;
        this.position = start(span);
        this.end = position + length(span);
    }

    boolean hasMore() {
        return position < end;
    }

    int position() {
        return position;
    }

    /** Reads a field's number and wire type. */
    int readTag() {
        long tag = readVarint();
        if (tag >>> 3 == 0 || tag >>> Integer.SIZE != 0) {
            throw malformed("it has a field with the number " + (tag >>> 3));
        }
        return (int) tag;
    }

    long readVarint() {
        return position < end && bytes[position] >= 0 ? bytes[position++] : readLongVarint();
    }

    private long readLongVarint() {
        long value = 0;
        for (int at = position, shift = 0; shift < Long.SIZE; shift += 7) {
            if (at == end) {
                throw cutOff();
            }
            byte next = bytes[at++];
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
                position = at;
                return value;
            }
        }
        throw malformed("a number has more than 64 bits");
    }

    /** Reads a value of a wire type: the bits of a number, or the {@link #span} of bytes or a message. */
    long read(int wireType) {
        return switch (wireType) {
            case WireFormat.WIRETYPE_VARINT -> readVarint();
            case WireFormat.WIRETYPE_FIXED64 -> readLittleEndian(Long.BYTES);
            case WireFormat.WIRETYPE_FIXED32 -> readLittleEndian(Integer.BYTES);
            case WireFormat.WIRETYPE_LENGTH_DELIMITED -> {
                long length = readVarint();
                yield span(skip(length), (int) length);
            }
            case WireFormat.WIRETYPE_START_GROUP -> skipGroup();
            default -> throw malformed("it has a field of the wire type " + wireType);
        };
    }

    /** Packs a place in the bytes into a long, of which 0 is an empty one. */
    static long span(int start, int length) {
        return (long) start << Integer.SIZE | length;
    }

    static int start(long span) {
        return (int) (span >>> Integer.SIZE);
    }

    static int length(long span) {
        return (int) span;
    }

    private long skipGroup() {
        for (int depth = 1; depth > 0; ) {
            int wireType = WireFormat.getTagWireType(readTag());
            if (wireType == WireFormat.WIRETYPE_START_GROUP) {
                depth++;
            } else if (wireType == WireFormat.WIRETYPE_END_GROUP) {
                depth--;
            } else {
                read(wireType);
            }
        }
        return 0;
    }

    private long readLittleEndian(int length) {
        int at = skip(length);
        long value = 0;
        for (int i = length - 1; i >= 0; i--) {
            value = value << 8 | (bytes[at + i] & 0xff);
        }
        return value;
    }

    private int skip(long length) {
        if (length < 0 || length > end - position) {
            throw cutOff();
        }
        position += (int) length;
        return position - (int) length;
    }

    private static BadEventException cutOff() {
        return malformed("it ends inside a field");
    }

    static BadEventException malformed(String reason) {
        return new BadEventException("the Protobuf data does not fit its schema: " + reason);
    }
}
