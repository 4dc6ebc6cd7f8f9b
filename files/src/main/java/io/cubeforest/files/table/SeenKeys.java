package io.cubeforest.files.table;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.List;

/** The keys that rows have had, each with a small value. It takes 16 bytes a slot, and at most a quarter of the heap. */
public final class SeenKeys {
    /** What {@link #put} returns for a key that is new. No value may be this. */
    public static final int NEW = 0;

    private static final long LONGS_MAX = Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 4 / Long.BYTES);
    private static final long HIGH_HALF = -1L << Integer.SIZE;

    /** Two longs a slot: 96 bits of a key's hash, too many to be the same by chance, and then its value. */
    private long[] slots = new long[1 << 10];

    private int size;

    /** Gives a key a value if it has none, and returns the one that it had. Keys of different {@code kind} differ. */
    public int put(int kind, List<String> key, int value) {
        HashStream128 stream = Hashing.murmur3_128().hashStream().putInt(kind);
        key.forEach(stream::putString);
        HashValue128 hash = stream.get();
        long rest = hash.getMostSignificantBits() & HIGH_HALF;
        int at = find(slots, hash.getLeastSignificantBits(), rest);
        if (slots[at + 1] != 0) {
            return (int) slots[at + 1];
        }
        slots[at] = hash.getLeastSignificantBits();
        slots[at + 1] = rest | Integer.toUnsignedLong(value);
        if (++size > slots.length / 8 * 3) {
            grow();
        }
        return NEW;
    }

    private static int find(long[] slots, long first, long rest) {
        int at = (int) first << 1 & (slots.length - 1);
        while (slots[at + 1] != 0 && (slots[at] != first || (slots[at + 1] & HIGH_HALF) != rest)) {
            at = (at + 2) & (slots.length - 1);
        }
        return at;
    }

    private void grow() {
        if (slots.length * 2L > LONGS_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT,
                    "the files have too many orders to tell apart in a quarter of the heap; load fewer at a time, or raise -Xmx in JAVA_OPTS");
        }
        long[] larger = new long[slots.length * 2];
        for (int at = 0; at < slots.length; at += 2) {
            if (slots[at + 1] != 0) {
                System.arraycopy(slots, at, larger, find(larger, slots[at], slots[at + 1] & HIGH_HALF), 2);
            }
        }
        slots = larger;
    }
}
