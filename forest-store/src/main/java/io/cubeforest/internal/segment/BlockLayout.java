package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The layout of a block: up to 128 entries, each column bit-packed against a base.
 *
 * <pre>
 * u16 columns, u16 0, then for each column: i64 base, u16 sum of the widths so far
 * for each column: width * ceil(entries / 8) bytes
 * </pre>
 *
 * The columns are the key, an end for each template child, and the aggregates. Every entry has a child under each
 * template child, so an end is stored less the entry's own number plus one, which is small where trees are thin.
 */
final class BlockLayout {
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

    private static final int SAMPLE_STEP = 5;

    private BlockLayout() {}

    /** Returns the room that {@link #encode} needs. */
    static int bytesMax(int columns) {
        return HEADER_BYTES + columns * (COLUMN_BYTES + ENTRIES * Long.BYTES) + Long.BYTES;
    }

    /** Returns the bytes of a block, from its listing in the index. */
    static int length(long listing) {
        return (int) listing & ((1 << LENGTH_BITS) - 1);
    }

    /** Returns the bytes that a column takes for each bit of its width. */
    static int stride(int entries) {
        return (entries + 7) >>> 3;
    }

    /** Encodes entries from the columns. Unless they are a multiple of eight, what follows them there is lost. */
    static void encode(long[][] values, int columns, int firstAggregate, int from, int entries, ByteBuffer out) {
        int data = out.position() + HEADER_BYTES + columns * COLUMN_BYTES;
        int stride = stride(entries);
        int to = from + entries;
        int widths = 0;
        out.putShort((short) columns).putShort((short) 0);
        for (int column = 0; column < columns; column++) {
            long[] numbers = values[column];
            long base;
            long span;
            if (column != KEY && column < firstAggregate) {
                base = numbers[from]; // Child ends never fall.
                span = numbers[to - 1] - base;
            } else {
                base = column == firstAggregate + CellLayout.COUNT ? 1 : 0;
                span = bitsAbove(base, numbers, from, to);
                if (!isNearLeast(base, span, numbers, from, to)) {
                    base = least(numbers, from, to);
                    span = bitsAbove(base, numbers, from, to);
                }
            }
            int width = BitPacking.width(span);
            if (width > 0) {
                Arrays.fill(numbers, to, from + 8 * stride, base); // So that equal input gives equal bytes.
                BitPacking.pack(
                        numbers,
                        from,
                        8 * stride,
                        base,
                        width,
                        out.array(),
                        out.arrayOffset() + data + widths * stride);
            }
            widths += width;
            out.putLong(base).putShort((short) widths);
        }
        out.position(data + widths * stride);
    }

    /** Returns every bit that is set in some number less the base, which is quicker than finding the greatest. */
    private static long bitsAbove(long base, long[] numbers, int from, int to) {
        long bits = 0;
        for (int i = from; i < to; i++) {
            bits |= numbers[i] - base;
        }
        return bits;
    }

    /** Tells from a sample that the least number would save, as the base, one bit at the most and seldom that. */
    private static boolean isNearLeast(long base, long span, long[] numbers, int from, int to) {
        long eighth = Long.highestOneBit(span) >>> 2;
        for (int i = from; i < to && span >= 0; i += SAMPLE_STEP) {
            if (numbers[i] - base <= eighth) {
                return true;
            }
        }
        return false;
    }

    private static long least(long[] numbers, int from, int to) {
        long least = numbers[from];
        for (int i = from; i < to; i++) {
            least = Math.min(least, numbers[i]);
        }
        return least;
    }
}
