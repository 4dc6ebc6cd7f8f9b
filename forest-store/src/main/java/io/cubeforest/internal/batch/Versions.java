package io.cubeforest.internal.batch;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;

/**
 * A batch's versions, in the order of their arrival. Each is the rows that replace all earlier ones of a key. They are
 * held in columns, since an object for each would keep the garbage collector busy.
 */
public final class Versions {
    private long[] keyHighs = {};
    private long[] keyLows = {};
    private int[] fromRows = {};
    private int[] toRows = {};
    private int[] partitions = {};
    private long[] offsets = {};
    private final BitSet conditional = new BitSet();
    private int size;

    /** With {@code onlyIfNewer}, it gives way to a version from later in its partition. */
    public void add(
            long keyHigh, long keyLow, int fromRow, int toRow, int partition, long offset, boolean onlyIfNewer) {
        if (size == offsets.length) {
            int capacity = size + size / 2 + 4;
            keyHighs = Arrays.copyOf(keyHighs, capacity);
            keyLows = Arrays.copyOf(keyLows, capacity);
            fromRows = Arrays.copyOf(fromRows, capacity);
            toRows = Arrays.copyOf(toRows, capacity);
            partitions = Arrays.copyOf(partitions, capacity);
            offsets = Arrays.copyOf(offsets, capacity);
        }
        keyHighs[size] = keyHigh;
        keyLows[size] = keyLow;
        fromRows[size] = fromRow;
        toRows[size] = toRow;
        partitions[size] = partition;
        offsets[size] = offset;
        conditional.set(size++, onlyIfNewer);
    }

    /** Adds another's, whose rows have moved. */
    void addAll(Versions other, IntUnaryOperator rows) {
        for (int i = 0; i < other.size; i++) {
            add(
                    other.keyHighs[i],
                    other.keyLows[i],
                    rows.applyAsInt(other.fromRows[i]),
                    rows.applyAsInt(other.toRows[i]),
                    other.partitions[i],
                    other.offsets[i],
                    other.onlyIfNewer(i));
        }
    }

    public int size() {
        return size;
    }

    /** Returns the high parts of the keys, and more numbers after the last. */
    public long[] keyHighs() {
        return keyHighs;
    }

    public long[] keyLows() {
        return keyLows;
    }

    public int fromRow(int version) {
        return fromRows[version];
    }

    public int toRow(int version) {
        return toRows[version];
    }

    public int rows(int version) {
        return toRows[version] - fromRows[version];
    }

    public int partition(int version) {
        return partitions[version];
    }

    public long offset(int version) {
        return offsets[version];
    }

    public boolean onlyIfNewer(int version) {
        return conditional.get(version);
    }

    void clear() {
        conditional.clear();
        size = 0;
    }
}
