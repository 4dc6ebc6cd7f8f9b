package io.cubeforest.internal.dictionary;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.CheckedOutput;
import io.cubeforest.internal.values.HashSort;
import io.cubeforest.internal.values.ValueColumn;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** The members of one level that a batch uses for the first time, on their way to a {@link SegmentDictionary}. */
public final class NewMembers {
    private static final int MEMBERS_MAX = 2_000_000_000;
    private static final int ROW_BITS = 31;

    private final MemberDictionary known;
    private final int parentLevels;
    private final ValueColumn values = new ValueColumn();
    private int[] parentIds = {};
    private int[] storedValueIds = {};
    private int[] hashes = {};

    NewMembers(MemberDictionary known, int parentLevels) {
        this.known = known;
        this.parentLevels = parentLevels;
    }

    int size() {
        return values.size();
    }

    /** {@code storedValueId} is the known member that stands for this value, or -1 if none has it. */
    int add(byte[] value, int hash, int[] parents, int storedValueId) {
        int row = values.size();
        if (known.size() + row == MEMBERS_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT, "a level holds at most " + MEMBERS_MAX + " members");
        }
        if ((row + 1) * parentLevels > parentIds.length) {
            parentIds = Arrays.copyOf(parentIds, 2 * (row + 1) * parentLevels);
        }
        if (row == hashes.length) {
            storedValueIds = Arrays.copyOf(storedValueIds, 2 * row + 16);
            hashes = Arrays.copyOf(hashes, storedValueIds.length);
        }
        hashes[row] = hash;
        storedValueIds[row] = storedValueId;
        System.arraycopy(parents, 0, parentIds, row * parentLevels, parentLevels);
        values.setEncoded(value, 0, value.length);
        values.add();
        return known.size() + row;
    }

    void forEachHash(IntConsumer sink) {
        Arrays.stream(hashes, 0, size()).forEach(sink);
    }

    public SegmentDictionary.Extent write(CheckedOutput out) throws IOException {
        int size = values.size();
        if (size == 0) {
            return SegmentDictionary.Extent.EMPTY;
        }
        long[] index = new long[size];
        int[] rows = new int[size];
        int[] valueIds = new int[size];
        sort(index, rows, valueIds);

        long valuesOffset = out.position();
        out.write(values.bytes(), 0, values.end(size - 1));
        long recordsOffset = out.position();
        int shared = 0;
        for (int row = 0; row < size; row++) {
            out.writeLong(values.end(row));
            out.writeInt(valueIds[row]);
            for (int which = 0; which < parentLevels; which++) {
                out.writeInt(parentIds[row * parentLevels + which]);
            }
            shared += valueIds[row] == known.size() + row ? 0 : 1;
        }
        for (int slot = 0; slot < size; slot++) {
            out.writeLong(index[slot]);
            out.writeInt(known.size() + rows[slot]);
        }
        return new SegmentDictionary.Extent(known.size(), size, shared, valuesOffset, recordsOffset);
    }

    /** Fills the index's keys and rows, and on the way finds the member that stands for each row's value. */
    private void sort(long[] index, int[] rows, int[] valueIds) {
        Arrays.setAll(index, row -> ((long) hashes[row] - Integer.MIN_VALUE) << ROW_BITS | row);
        HashSort.sort(index, new long[index.length], index.length);
        List<Integer> distinct = new ArrayList<>();
        for (int from = 0, to; from < index.length; from = to) {
            long high = index[from] >>> ROW_BITS;
            boolean alone = from + 1 == index.length || index[from + 1] >>> ROW_BITS != high;
            distinct.clear();
            for (to = from; to < index.length && index[to] >>> ROW_BITS == high; to++) {
                int row = (int) index[to] & Integer.MAX_VALUE;
                valueIds[row] = alone || parentLevels == 0 ? ownValueId(row) : valueId(row, distinct, valueIds);
                int parents = SegmentDictionary.hashParents(parentIds, row * parentLevels, (row + 1) * parentLevels);
                index[to] = Integer.toUnsignedLong(parents) << ROW_BITS | row;
            }
            if (!alone) {
                Arrays.sort(index, from, to);
            }
            for (int slot = from; slot < to; slot++) {
                rows[slot] = (int) index[slot] & Integer.MAX_VALUE;
                index[slot] =
                        SegmentDictionary.indexKey((int) (high + Integer.MIN_VALUE), (int) (index[slot] >>> ROW_BITS));
            }
        }
    }

    private int ownValueId(int row) {
        return storedValueIds[row] >= 0 ? storedValueIds[row] : known.size() + row;
    }

    /** {@code distinct} holds one earlier row for each value of the same hash. */
    private int valueId(int row, List<Integer> distinct, int[] valueIds) {
        byte[] value = values.copy(row);
        for (int earlier : distinct) {
            if (Arrays.equals(value, values.copy(earlier))) {
                return valueIds[earlier];
            }
        }
        distinct.add(row);
        return ownValueId(row);
    }
}
