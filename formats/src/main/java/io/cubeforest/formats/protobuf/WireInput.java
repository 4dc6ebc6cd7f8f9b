package io.cubeforest.formats.protobuf;

import com.google.protobuf.WireFormat;
import io.cubeforest.error.BadEventException;

/** A position in Protobuf's encoding. Every read is checked against the end, and none allocates. */
final class WireInput {
    private byte[] bytes = new byte[0];
    private int position;
    private int end;

    WireInput reset(byte[] source, int from, int to) {
        bytes = source;
        position = from;
        end = to;
        return this;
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
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte next = bytes[skip(1)];
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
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
            throw malformed("it ends inside a field");
        }
        position += (int) length;
        return position - (int) length;
    }

    static BadEventException malformed(String reason) {
        return new BadEventException("the Protobuf data does not fit its schema: " + reason);
    }
}
