package io.cubeforest.internal.segment;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The layout of a block: up to 128 entries, each column bit-packed against its least value.
 *
 * <pre>
 * u16 columns, u16 0, then for each column: i64 base, u16 sum of the widths so far
 * for each column: width * ceil(entries / 8) bytes
 * </pre>
 *
 * The columns are the key, an end for each template child, and the aggregates. Every entry has a child under each
 * template child, so an end is stored less the entry's own number plus one, which is small where trees are thin.
 */
final class Blocks {
    static final int ENTRY_BITS = 7;
    static final int ENTRIES = 1 << ENTRY_BITS;
    static final int KEY = 0;
    static final int FIRST_CHILD = 1;
    static final int HEADER_BYTES = 4;
    static final int COLUMN_BYTES = 10;

    /** An index page lists this many blocks, each as its offset and length in one long, and its first key. */
    static final int PAGE_BITS = 8;

    static final int INDEX_BYTES = Long.BYTES + Integer.BYTES;
    static final int LENGTH_BITS = 21;

    /** Anything wider could span nine bytes, and so takes all 64 bits. */
    private static final int PACKED_BITS_MAX = 56;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Blocks() {}

    /** Returns the room that {@link #encode} needs. */
    static int bytesMax(int columns) {
        return HEADER_BYTES + columns * (COLUMN_BYTES + ENTRIES * Long.BYTES) + Long.BYTES;
    }

    /** Returns the bytes that a column takes for each bit of its width. */
    static int stride(int entries) {
        return (entries + 7) >>> 3;
    }

    static void encode(long[][] values, int columns, int firstAggregate, int entries, ByteBuffer out) {
        int data = out.position() + HEADER_BYTES + columns * COLUMN_BYTES;
        int widths = 0;
        out.putShort((short) columns).putShort((short) 0);
        for (int column = 0; column < columns; column++) {
            long[] numbers = values[column];
            long least = numbers[0];
            long most = numbers[entries - 1];
            // Child ends never fall, so only the other columns need a look.
            for (int i = column == KEY || column >= firstAggregate ? 0 : entries; i < entries; i++) {
                least = Math.min(least, numbers[i]);
                most = Math.max(most, numbers[i]);
            }
            int width = Long.SIZE - Long.numberOfLeadingZeros(most - least);
            width = width > PACKED_BITS_MAX ? Long.SIZE : width;
            if (width > 0) {
                pack(numbers, entries, least, width, out.array(), out.arrayOffset() + data + widths * stride(entries));
            }
            widths += width;
            out.putLong(least).putShort((short) widths);
        }
        out.position(data + widths * stride(entries));
    }

    private static void pack(long[] numbers, int entries, long base, int width, byte[] out, int start) {
        int at = start;
        if (width == Long.SIZE) {
            for (int i = 0; i < entries; i++, at += Long.BYTES) {
                LONGS.set(out, at, numbers[i] - base);
            }
        } else {
            long bits = 0;
            int held = 0;
            int i = 0;
            // Narrow values are joined in fours or twos first, which shortens the chain from one store to the next.
            for (int step = 4 * width; step <= PACKED_BITS_MAX && i + 4 <= entries; i += 4) {
                long low = (numbers[i] - base) | (numbers[i + 1] - base) << width;
                long high = (numbers[i + 2] - base) | (numbers[i + 3] - base) << width;
                bits |= (low | high << (2 * width)) << held;
                held += step;
                LONGS.set(out, at, bits);
                at += held >>> 3;
                bits >>>= held & ~7;
                held &= 7;
            }
            for (int step = 2 * width; step <= PACKED_BITS_MAX && i + 2 <= entries; i += 2) {
                bits |= ((numbers[i] - base) | (numbers[i + 1] - base) << width) << held;
                held += step;
                LONGS.set(out, at, bits);
                at += held >>> 3;
                bits >>>= held & ~7;
                held &= 7;
            }
            for (; i < entries; i++) {
                bits |= (numbers[i] - base) << held;
                held += width;
                LONGS.set(out, at, bits);
                at += held >>> 3;
                bits >>>= held & ~7;
                held &= 7;
            }
            at += held > 0 ? 1 : 0;
        }
        // A short block is padded with zeros, so that equal input gives equal bytes.
        for (int end = start + width * stride(entries); at < end; at++) {
            out[at] = 0;
        }
    }
}
