package io.cubeforest.internal.dictionary;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueColumn;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The members of a few rows as the {@link MemberCache} looks them up. Three words that may overlap hold all of a short
 * value, so hashing and comparing it take no loop. A longer value, or a second parent, leaves a remainder to compare.
 */
final class MemberCacheKeys {
    static final int SIZE_MAX = 256;
    static final int WORDS = 3;

    private static final int SHORT_BYTES_MAX = WORDS * Long.BYTES;
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;
    private static final Hasher64 HASHER = Hashing.wyhashFinal4();
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** Every value starts with the same byte, so here its length stands in that place. */
    final long[] heads = new long[SIZE_MAX];

    final long[] middles = new long[SIZE_MAX];
    final long[] ends = new long[SIZE_MAX];
    final int[] firstParents = new int[SIZE_MAX];

    /** The rows whose member may not be that of the row before, as the lines of one order share their buyer. */
    final int[] changes = new int[SIZE_MAX];

    final int[] hashes = new int[SIZE_MAX];
    final int[] changeOfRow = new int[SIZE_MAX];
    int changeCount;

    private final ValueColumn values;
    private final int[][] parentIds;

    private int firstRow;

    /** {@code parentIds} has, for each parent level, the member of each row. */
    MemberCacheKeys(ValueColumn values, int[][] parentIds) {
        this.values = values;
        this.parentIds = parentIds;
    }

    /** Moves to the rows from this one on, and returns how many it took. */
    int read(int from) {
        int count = Math.min(SIZE_MAX, values.size() - from);
        firstRow = from;
        if (parentIds.length > 0) {
            System.arraycopy(parentIds[0], from, firstParents, 0, count);
        }
        byte[] bytes = values.bytes();
        for (int row = 0; row < count; row++) {
            int start = values.start(from + row);
            int length = values.end(from + row) - start;
            int last = Math.max(0, length - Long.BYTES);
            int half = 4 * (length - last);
            long mask = ~(-1L << half << half);
            heads[row] = ((long) LONGS.get(bytes, start) & mask & ~0xffL) | Math.min(length, SHORT_BYTES_MAX + 1);
            middles[row] = (long) LONGS.get(bytes, start + (last >>> 1)) & mask;
            ends[row] = (long) LONGS.get(bytes, start + last) & mask;
        }
        findChanges(count);
        for (int change = 0; change < changeCount; change++) {
            hashes[change] = hash(changes[change]);
        }
        return count;
    }

    private void findChanges(int count) {
        int wholeBytesMax = parentIds.length <= 1 ? SHORT_BYTES_MAX : -1;
        int change = 0;
        for (int row = 1; row < count; row++) {
            long difference = (heads[row] ^ heads[row - 1])
                    | (middles[row] ^ middles[row - 1])
                    | (ends[row] ^ ends[row - 1])
                    | (firstParents[row] ^ firstParents[row - 1]);
            changes[change + 1] = row;
            change += (int) ((difference | -difference | (wholeBytesMax - (heads[row] & 0xff))) >>> 63);
            changeOfRow[row] = change;
        }
        changeCount = change + 1;
    }

    private int hash(int row) {
        long rest = middles[row];
        if (!isWhole(row)) {
            rest = valueHash(row);
            for (int which = 1; which < parentIds.length; which++) {
                rest = rest * GOLDEN + parentIds[which][firstRow + row];
            }
        }
        return (int) HASHER.hashLongLongToLong((heads[row] + firstParents[row] * GOLDEN) * GOLDEN + rest, ends[row]);
    }

    /** Returns the hash by which dictionaries index a row's value. */
    int valueHash(int row) {
        return ValueCodec.hash(values.bytes(), values.start(firstRow + row), values.end(firstRow + row));
    }

    int[] parents(int row) {
        int[] parents = new int[parentIds.length];
        for (int which = 0; which < parents.length; which++) {
            parents[which] = parentIds[which][firstRow + row];
        }
        return parents;
    }

    byte[] value(int row) {
        return values.copy(firstRow + row);
    }

    /** Tells whether the words and the first parent are all that there is to a row's member. */
    boolean isWhole(int row) {
        return (heads[row] & 0xff) <= SHORT_BYTES_MAX && parentIds.length <= 1;
    }

    /** Returns the other parents and the value. */
    byte[] remainder(int row) {
        byte[] value = value(row);
        ByteBuffer remainder = ByteBuffer.wrap(new byte[otherParentBytes() + value.length]);
        for (int which = 1; which < parentIds.length; which++) {
            remainder.putInt(parentIds[which][firstRow + row]);
        }
        return remainder.put(value).array();
    }

    boolean hasRemainder(int row, byte[] bytes, int from, int to) {
        int at = firstRow + row;
        for (int which = 1; which < parentIds.length; which++) {
            if (ByteBuffer.wrap(bytes).getInt(from + (which - 1) * Integer.BYTES) != parentIds[which][at]) {
                return false;
            }
        }
        return Arrays.equals(bytes, from + otherParentBytes(), to, values.bytes(), values.start(at), values.end(at));
    }

    private int otherParentBytes() {
        return Math.max(0, parentIds.length - 1) * Integer.BYTES;
    }
}
