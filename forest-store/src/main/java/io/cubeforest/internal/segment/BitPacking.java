package io.cubeforest.internal.segment;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Packs numbers, less a base, into a fixed width from the low bit. Eight of them fill whole bytes, so the loops take
 * eight at a time, in as few reads and writes as the width allows.
 */
final class BitPacking {
    /** Anything wider could span nine bytes, and so takes all 64 bits. */
    private static final int WIDTH_MAX = 56;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private BitPacking() {}

    /** Returns the width for numbers up to this unsigned one. */
    static int width(long most) {
        int width = Long.SIZE - Long.numberOfLeadingZeros(most);
        return width > WIDTH_MAX ? Long.SIZE : width;
    }

    static long mask(int width) {
        return width == Long.SIZE ? -1 : (1L << width) - 1;
    }

    /** Packs a multiple of eight numbers. It may overwrite the eight bytes that follow them. */
    static void pack(long[] in, int from, int count, long base, int width, byte[] out, int start) {
        if (width <= 8) {
            packByEight(in, from, from + count, base, width, out, start);
        } else if (width <= WIDTH_MAX / 4) {
            packByFour(in, from, from + count, base, width, out, start);
        } else if (width <= WIDTH_MAX / 2) {
            packByTwo(in, from, from + count, base, width, out, start);
        } else {
            packSingly(in, from, from + count, base, width, out, start);
        }
    }

    private static long joinTwo(long[] in, int at, int width) {
        return in[at] + (in[at + 1] << width);
    }

    private static long joinFour(long[] in, int at, int width) {
        return in[at] + ((in[at + 1] + (joinTwo(in, at + 2, width) << width)) << width);
    }

    /** Returns what to take from some joined numbers, so that each has lost the base. */
    private static long joinedBases(long base, int width, int count) {
        long bases = 0;
        for (int i = 0; i < count; i++) {
            bases = (bases << width) + base;
        }
        return bases;
    }

    private static void packByEight(long[] in, int from, int to, long base, int width, byte[] out, int start) {
        long bases = joinedBases(base, width, 8);
        for (int i = from, at = start; i < to; i += 8, at += width) {
            LONGS.set(out, at, joinFour(in, i, width) + (joinFour(in, i + 4, width) << (4 * width)) - bases);
        }
    }

    private static void packByFour(long[] in, int from, int to, long base, int width, byte[] out, int start) {
        long bases = joinedBases(base, width, 4);
        for (int i = from, at = start; i < to; i += 8, at += width) {
            long high = joinFour(in, i + 4, width) - bases;
            LONGS.set(out, at, (joinFour(in, i, width) - bases) | high << (4 * width));
            LONGS.set(out, at + 8, high >>> (Long.SIZE - 4 * width));
        }
    }

    private static void packByTwo(long[] in, int from, int to, long base, int width, byte[] out, int start) {
        long bases = joinedBases(base, width, 2);
        int pair = 2 * width;
        for (int i = from, at = start; i < to; i += 8, at += width) {
            long first = joinTwo(in, i, width) - bases;
            long second = joinTwo(in, i + 2, width) - bases;
            long third = joinTwo(in, i + 4, width) - bases;
            long fourth = joinTwo(in, i + 6, width) - bases;
            LONGS.set(out, at, first);
            follow(out, at, pair, first, second, pair);
            follow(out, at, 2 * pair, second, third, pair);
            follow(out, at, 3 * pair, third, fourth, pair);
        }
    }

    /** Writes a piece at a bit, with the end of the piece before it that shares the first byte. */
    private static void follow(byte[] out, int at, int bit, long before, long piece, int width) {
        LONGS.set(out, at + (bit >>> 3), before >>> (width - (bit & 7)) | piece << (bit & 7));
    }

    private static void packSingly(long[] in, int from, int to, long base, int width, byte[] out, int start) {
        long before = 0;
        for (int i = from, bit = 0; i < to; i++, bit += width) {
            long piece = in[i] - base;
            follow(out, start, bit, before, piece, width);
            before = width == Long.SIZE ? 0 : piece;
        }
    }

    /** Unpacks numbers, of which the first starts at a bit. It may read the eight bytes that follow them. */
    static void unpack(byte[] in, int firstBit, int count, long base, int width, long[] out, int at) {
        long mask = mask(width);
        int bit = firstBit;
        int i = at;
        int end = at + count;
        if (width <= WIDTH_MAX / 8) {
            for (; i < end - 7; i += 8, bit += 8 * width) {
                long bits = read(in, bit);
                splitFour(bits, base, width, mask, out, i);
                splitFour(bits >>> (4 * width), base, width, mask, out, i + 4);
            }
        } else if (width <= WIDTH_MAX / 4) {
            for (; i < end - 3; i += 4, bit += 4 * width) {
                splitFour(read(in, bit), base, width, mask, out, i);
            }
        } else if (width <= WIDTH_MAX / 2) {
            for (; i < end - 1; i += 2, bit += 2 * width) {
                splitTwo(read(in, bit), base, width, mask, out, i);
            }
        }
        for (; i < end; i++, bit += width) {
            out[i] = base + (read(in, bit) & mask);
        }
    }

    /** Returns at least 57 bits from this one on. */
    private static long read(byte[] in, int bit) {
        return (long) LONGS.get(in, bit >>> 3) >>> (bit & 7);
    }

    private static void splitTwo(long bits, long base, int width, long mask, long[] out, int at) {
        out[at] = base + (bits & mask);
        out[at + 1] = base + (bits >>> width & mask);
    }

    private static void splitFour(long bits, long base, int width, long mask, long[] out, int at) {
        splitTwo(bits, base, width, mask, out, at);
        splitTwo(bits >>> width >>> width, base, width, mask, out, at + 2);
    }
}
