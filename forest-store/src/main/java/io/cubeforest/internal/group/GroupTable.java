package io.cubeforest.internal.group;

import java.util.Arrays;

/**
 * Numbers the groups of one pass as they occur. Group 0 swallows what the pass leaves out: when
 * groups do not fit in memory together, each pass keeps only its share of their hashes.
 */
public final class GroupTable implements GroupNumbering {
    public static final int DISCARDED = 0;

    private static final int FIRST_SLOTS = 16;
    private static final int DIRECT_SLOTS_MIN = 256;
    private static final int DIRECT_SLOTS_PER_ENTRY = 16;

    private final int width;
    private final int[] radices;
    private final Share share;
    private final int groupsMax;

    /** Whether a tuple, read as a number, is its own slot. Otherwise slots are found by hashing. */
    private final boolean direct;

    private int[] slots;
    private int[] tuples;
    private int size;

    /** The groups whose hash has {@code index} as its top {@code bits} bits. */
    public record Share(int bits, int index) {
        public static final Share ALL = new Share(0, 0);

        public boolean holds(long hash) {
            return bits == 0 || hash >>> (Long.SIZE - bits) == index;
        }
    }

    /** Thrown when a pass has more groups than fit. */
    public static final class Overflow extends RuntimeException {
        public Overflow() {
            super(null, null, false, false);
        }
    }

    public GroupTable(GroupColumn[] columns, double expectedEntries, Share share, int groupsMax) {
        this.width = columns.length;
        this.radices = new int[width];
        for (int i = 0; i < width; i++) {
            radices[i] = columns[i].codes();
        }
        double tuplesPossible = GroupColumn.tuples(columns);
        this.share = share;
        this.groupsMax = groupsMax;
        this.direct = share.bits() == 0
                && tuplesPossible
                        <= Math.min(4.0 * groupsMax, DIRECT_SLOTS_MIN + DIRECT_SLOTS_PER_ENTRY * expectedEntries);
        this.slots = new int[direct ? (int) tuplesPossible : FIRST_SLOTS];
        this.tuples = new int[width * FIRST_SLOTS];
    }

    /** Returns the most heap that the table takes for a group of this many codes. */
    public static int bytesPerGroup(int width) {
        return (4 + 2 * width) * Integer.BYTES;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public int code(int group, int column) {
        return tuples[group * width + column];
    }

    @Override
    public int group(int[] codes) {
        if (direct) {
            int slot = 0;
            for (int i = 0; i < width; i++) {
                slot = slot * radices[i] + codes[i];
            }
            return slots[slot] != 0 ? slots[slot] : add(slot, codes);
        }
        long hash = hash(codes, 0);
        if (!share.holds(hash)) {
            return DISCARDED;
        }
        int slot = find(hash, codes, 0);
        if (slots[slot] != 0) {
            return slots[slot];
        }
        int group = add(slot, codes);
        if (size > slots.length / 2) {
            slots = new int[slots.length * 2];
            for (int old = 1; old <= size; old++) {
                slots[find(hash(tuples, old * width), tuples, old * width)] = old;
            }
        }
        return group;
    }

    @Override
    public void groups(int[] codes, int column, long[] varying, int count, int[] groups, int at) {
        if (!direct) {
            for (int i = 0; i < count; i++) {
                codes[column] = (int) varying[i];
                groups[at + i] = group(codes);
            }
            return;
        }
        int first = 0;
        int stride = 1;
        for (int i = 0; i < width; i++) {
            first = first * radices[i] + (i == column ? 0 : codes[i]);
            stride *= i > column ? radices[i] : 1;
        }
        for (int i = 0; i < count; i++) {
            int slot = first + stride * (int) varying[i];
            int group = slots[slot];
            if (group == 0) {
                codes[column] = (int) varying[i];
                group = add(slot, codes);
            }
            groups[at + i] = group;
        }
    }

    /** Finds the groups of tuples that are given a column at a time.  */
    public void groups(long[][] columns, int count, int[] groups) {
        int[] codes = new int[width];
        if (direct) {
            Arrays.fill(groups, 0, count, 0);
            for (int column = 0; column < width; column++) {
                appendDigit(columns[column], radices[column], count, groups);
            }
        }
        for (int i = 0; i < count; i++) {
            int group = direct ? slots[groups[i]] : 0;
            if (group == 0) {
                for (int column = 0; column < width; column++) {
                    codes[column] = (int) columns[column][i];
                }
                group = group(codes);
            }
            groups[i] = group;
        }
    }

    private static void appendDigit(long[] digits, int radix, int count, int[] numbers) {
        for (int i = 0; i < count; i++) {
            numbers[i] = numbers[i] * radix + (int) digits[i];
        }
    }

    private long hash(int[] codes, int from) {
        long hash = 0;
        for (int i = 0; i < width; i++) {
            hash = (hash + codes[from + i] + 1) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 32;
        }
        return hash;
    }

    private int find(long hash, int[] codes, int from) {
        int mask = slots.length - 1;
        int slot = (int) hash & mask;
        while (slots[slot] != 0
                && !Arrays.equals(tuples, slots[slot] * width, (slots[slot] + 1) * width, codes, from, from + width)) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private int add(int slot, int[] codes) {
        if (size == groupsMax) {
            throw new Overflow();
        }
        size++;
        if ((size + 1) * width > tuples.length) {
            tuples = Arrays.copyOf(tuples, tuples.length * 2);
        }
        for (int i = 0; i < width; i++) {
            tuples[size * width + i] = codes[i];
        }
        slots[slot] = size;
        return size;
    }
}
