package io.cubeforest.planner;

import java.util.Arrays;

/** Numbers one level's members by their hashes, in the order met, until it is full. */
final class MemberTable {
    private final int capacity;
    private long[] hashes = new long[16];
    private boolean[] repeated = new boolean[16];
    private int[] slots = new int[32];
    private int size;
    private int seenOnce;
    private boolean overflowed;

    MemberTable(int capacity) {
        this.capacity = capacity;
    }

    int size() {
        return size;
    }

    /** Returns the number of members that have had just one event. */
    int seenOnce() {
        return seenOnce;
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    /** Returns a member's number, or -1 for a new member that there is no room for. */
    int add(long hash, long events) {
        int slot = find(hash);
        int id = slots[slot] - 1;
        if (id >= 0) {
            seenOnce -= repeated[id] ? 0 : 1;
            repeated[id] = true;
            return id;
        }
        if (size == capacity) {
            overflowed = true;
            return -1;
        }
        hashes[size] = hash;
        repeated[size] = events > 1;
        seenOnce += events > 1 ? 0 : 1;
        slots[slot] = ++size;
        if (size == hashes.length) {
            grow();
        }
        return size - 1;
    }

    private int find(long hash) {
        int slot = (int) hash & (slots.length - 1);
        while (slots[slot] != 0 && hashes[slots[slot] - 1] != hash) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private void grow() {
        hashes = Arrays.copyOf(hashes, size * 2);
        repeated = Arrays.copyOf(repeated, size * 2);
        slots = new int[size * 4];
        for (int id = 0; id < size; id++) {
            slots[find(hashes[id])] = id + 1;
        }
    }
}
