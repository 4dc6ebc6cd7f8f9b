package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.values.Values;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The writer's recently used members of one level, in two flat arrays so that a hit costs two memory reads. */
final class MemberCache {
    private static final int FIRST_SLOTS = 64;

    /** The path's hash above the offset of its record; 0 is free, since no record is at offset 0. */
    private long[] slots = new long[FIRST_SLOTS];

    /** For each member: its id, the length of its value, its parents and its value. */
    private ByteBuffer records = allocate(1024).position(1);

    private int size;

    @SuppressWarnings("unused") // Storing what a prefetch reads keeps the compiler from dropping it.
    private int touched;

    private static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    long bytes() {
        return (long) slots.length * Long.BYTES + records.capacity();
    }

    /** Reads what look-ups of these hashes will, all at once, so that their cache misses overlap. */
    void prefetch(int[] hashes, int count) {
        int mask = slots.length - 1;
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += records.get((int) slots[hashes[i] & mask]);
        }
        touched = sum;
    }

    /** Returns the member's id, or -1. */
    int get(int hash, int[] parents, byte[] bytes, int from, int to) {
        int mask = slots.length - 1;
        for (int slot = hash & mask; slots[slot] != 0; slot = (slot + 1) & mask) {
            if ((int) (slots[slot] >> 32) == hash && matches((int) slots[slot], parents, bytes, from, to)) {
                return records.getInt((int) slots[slot]);
            }
        }
        return -1;
    }

    @SuppressWarnings("ByteBufferBackingArray") // The records are allocated here, so their array starts at 0.
    private boolean matches(int record, int[] parents, byte[] bytes, int from, int to) {
        int at = record + 2 * Integer.BYTES;
        for (int parent : parents) {
            if (records.getInt(at) != parent) {
                return false;
            }
            at += Integer.BYTES;
        }
        return records.getInt(record + Integer.BYTES) == to - from
                && Values.equal(records.array(), at, bytes, from, to - from);
    }

    void put(int hash, int[] parents, byte[] value, int id) {
        int length = (2 + parents.length) * Integer.BYTES + value.length;
        if (records.remaining() < length) {
            records = allocate(records.capacity() + records.capacity() / 2 + length)
                    .put(records.flip());
        }
        if (++size > slots.length / 2) {
            long[] old = slots;
            slots = new long[old.length * 2];
            for (long entry : old) {
                if (entry != 0) {
                    place(entry);
                }
            }
        }
        place((long) hash << 32 | records.position());
        records.putInt(id).putInt(value.length);
        for (int parent : parents) {
            records.putInt(parent);
        }
        records.put(value);
    }

    private void place(long entry) {
        int mask = slots.length - 1;
        int slot = (int) (entry >> 32) & mask;
        while (slots[slot] != 0) {
            slot = (slot + 1) & mask;
        }
        slots[slot] = entry;
    }
}
