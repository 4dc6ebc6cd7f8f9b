package io.cubeforest.bench.workload;

import java.util.Arrays;

/** Counts and sums by {@link Grain#key}, in a hash table that never grows. */
public final class Tally {
    private final long[] keys;
    private final long[] counts;
    private final long[] sums;
    private final int shift;

    public Tally(int groupsMax) {
        int slots = Integer.highestOneBit(Math.max(1, groupsMax)) << 2;
        this.keys = new long[slots];
        this.counts = new long[slots];
        this.sums = new long[slots];
        this.shift = Long.numberOfLeadingZeros(slots - 1L);
    }

    /** Starts a group, unless it is there. */
    public void open(long key) {
        keys[slot(key)] = key;
    }

    /** Counts a sale, if its group is open. */
    public void add(long key, long cents) {
        int slot = slot(key);
        if (keys[slot] == key) {
            counts[slot]++;
            sums[slot] += cents;
        }
    }

    public Total total(long key) {
        int slot = slot(key);
        return new Total(counts[slot], sums[slot]);
    }

    public long[] sortedKeys() {
        return Arrays.stream(keys).filter(key -> key != 0).sorted().toArray();
    }

    private int slot(long key) {
        int slot = (int) (((key ^ key >>> 29) * 0x9E3779B97F4A7C15L) >>> shift);
        while (keys[slot] != key && keys[slot] != 0) {
            slot = (slot + 1) & (keys.length - 1);
        }
        return slot;
    }
}
