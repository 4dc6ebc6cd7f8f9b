package io.cubeforest.internal.dictionary;

import static io.cubeforest.internal.dictionary.MemberCacheKeys.WORDS;

import io.cubeforest.internal.values.ValueColumn;
import java.util.Arrays;

/** The writer's recently used members of one level, in flat arrays so that a hit costs two memory reads. */
final class MemberCache {
    private static final int FIRST_SLOTS = 64;
    private static final byte[] NOTHING = {};

    /** A member's hash above its number here; 0 is free. */
    private long[] slots = new long[FIRST_SLOTS];
    /** For each member, from number 1: its key's words, and its first parent above its id. */
    private long[] records = new long[FIRST_SLOTS * (WORDS + 1)];
    /** For each member: what its record does not tell, which is usually nothing. */
    private final ValueColumn remainders = new ValueColumn();

    @SuppressWarnings("unused") // Storing what a prefetch reads keeps the compiler from dropping it.
    private long touched;

    int size() {
        return remainders.size();
    }

    long bytes() {
        return ((long) slots.length + records.length) * Long.BYTES
                + remainders.bytes().length
                + (long) remainders.size() * Integer.BYTES;
    }

    /** Reads what look-ups of these rows will, a step for all at a time, so that their cache misses overlap. */
    void prefetch(MemberCacheKeys keys) {
        int mask = slots.length - 1;
        long sum = 0;
        for (int change = 0; change < keys.changeCount; change++) {
            sum += slots[keys.hashes[change] & mask];
        }
        for (int change = 0; change < keys.changeCount; change++) {
            int at = (int) slots[slotOf(keys.hashes[change], keys.hashes[change] & mask)] * (WORDS + 1);
            sum += records[at] + records[at + WORDS];
        }
        touched = sum;
    }

    /** Returns the first slot from this one on that has the hash, or is free. */
    private int slotOf(int hash, int from) {
        int slot = from;
        while ((int) (slots[slot] >> 32) != hash && slots[slot] != 0) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    /** Returns the id of the member at a change, or -1. */
    int get(MemberCacheKeys keys, int change) {
        int mask = slots.length - 1;
        int hash = keys.hashes[change];
        int row = keys.changes[change];
        for (int slot = slotOf(hash, hash & mask); slots[slot] != 0; slot = slotOf(hash, (slot + 1) & mask)) {
            int member = (int) slots[slot];
            if (difference(member, keys, row) == 0
                    && (keys.isWhole(row)
                            || keys.hasRemainder(
                                    row,
                                    remainders.bytes(),
                                    remainders.start(member - 1),
                                    remainders.end(member - 1)))) {
                return id(member);
            }
        }
        return -1;
    }

    private int id(int member) {
        return (int) records[member * (WORDS + 1) + WORDS];
    }

    private long difference(int member, MemberCacheKeys keys, int row) {
        int at = member * (WORDS + 1);
        return (records[at] ^ keys.heads[row])
                | (records[at + 1] ^ keys.middles[row])
                | (records[at + 2] ^ keys.ends[row])
                | ((records[at + WORDS] >>> 32) ^ keys.firstParents[row]);
    }

    void put(MemberCacheKeys keys, int change, int id) {
        int row = keys.changes[change];
        byte[] remainder = keys.isWhole(row) ? NOTHING : keys.remainder(row);
        remainders.setEncoded(remainder, 0, remainder.length);
        remainders.add();
        int member = remainders.size();
        int at = member * (WORDS + 1);
        if (at == records.length) {
            records = Arrays.copyOf(records, (member + member / 2) * (WORDS + 1));
        }
        records[at] = keys.heads[row];
        records[at + 1] = keys.middles[row];
        records[at + 2] = keys.ends[row];
        records[at + WORDS] = (long) keys.firstParents[row] << 32 | id;
        if (member > slots.length / 2) {
            long[] old = slots;
            slots = new long[old.length * 2];
            for (long entry : old) {
                if (entry != 0) {
                    place(entry);
                }
            }
        }
        place((long) keys.hashes[change] << 32 | member);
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
