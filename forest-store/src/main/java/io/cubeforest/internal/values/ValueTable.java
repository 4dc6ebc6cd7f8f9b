package io.cubeforest.internal.values;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.Arrays;

/** Numbers distinct strings of bytes from 0, in order of first use. */
public final class ValueTable {
    private static final Hasher64 HASHER = Hashing.wyhashFinal4();
    private static final int FIRST_SLOTS = 16;

    private final ValueColumn values = new ValueColumn();

    /** The low half of a value's hash above its number plus one; 0 is free. */
    private long[] slots = new long[FIRST_SLOTS];

    public static long hash(byte[] bytes, int from, int to) {
        return HASHER.hashBytesToLong(bytes, from, to - from);
    }

    public ValueColumn values() {
        return values;
    }

    public int size() {
        return values.size();
    }

    public long heapBytes() {
        return values.bytes().length + (long) slots.length * (Long.BYTES + Integer.BYTES);
    }

    public int number(byte[] bytes, int from, int to) {
        return number(bytes, from, to, hash(bytes, from, to));
    }

    /** Returns the number of a value with this {@link #hash}, after adding it if it is new. */
    public int number(byte[] bytes, int from, int to, long hash) {
        int mask = slots.length - 1;
        int slot = (int) hash & mask;
        for (; slots[slot] != 0; slot = (slot + 1) & mask) {
            int number = (int) slots[slot] - 1;
            if ((int) (slots[slot] >> 32) == (int) hash
                    && Arrays.equals(values.bytes(), values.start(number), values.end(number), bytes, from, to)) {
                return number;
            }
        }
        values.setEncoded(bytes, from, to);
        values.add();
        slots[slot] = hash << 32 | values.size();
        if (values.size() > slots.length / 2) {
            grow();
        }
        return values.size() - 1;
    }

    private void grow() {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long entry : old) {
            int slot = (int) (entry >> 32) & (slots.length - 1);
            while (entry != 0 && slots[slot] != 0) {
                slot = (slot + 1) & (slots.length - 1);
            }
            slots[slot] |= entry;
        }
    }

    public void clear() {
        values.clear();
        Arrays.fill(slots, 0);
    }
}
