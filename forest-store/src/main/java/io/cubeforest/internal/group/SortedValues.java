package io.cubeforest.internal.group;

import io.cubeforest.internal.values.ValueOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The values that some groups have in one column. Each distinct one is decoded once, and given its rank. */
public final class SortedValues {
    private final Value[] values;

    /** For each group: the number of its value, from 1. */
    private final int[] numbers;

    private static final class Value implements Comparable<Value> {
        final @Nullable Object decoded;
        int rank;

        Value(@Nullable Object decoded) {
            this.decoded = decoded;
        }

        @Override
        public int compareTo(Value other) {
            return ValueOrder.compare(decoded, other.decoded, true, true);
        }
    }

    /** {@code codes} has the code of each group. */
    public SortedValues(GroupColumn column, long[] codes) {
        GroupTable distinct =
                new GroupTable(new GroupColumn[] {column}, codes.length, GroupTable.Share.ALL, codes.length);
        this.numbers = new int[codes.length];
        distinct.groups(new int[1], 0, codes, codes.length, numbers, 0);
        this.values = new Value[distinct.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = new Value(column.value(distinct.code(i + 1, 0)));
        }
        Value[] sorted = values.clone();
        Arrays.sort(sorted);
        for (int rank = 0; rank < sorted.length; rank++) {
            sorted[rank].rank = rank;
        }
    }

    private Value of(int group) {
        return values[numbers[group] - 1];
    }

    public @Nullable Object value(int group) {
        return of(group).decoded;
    }

    /** Returns groups in the order of their values. Those with equal values stay in the order given. */
    public int[] sort(int[] groups) {
        int[] next = new int[values.length + 1];
        for (int group : groups) {
            next[of(group).rank + 1]++;
        }
        for (int rank = 1; rank < values.length; rank++) {
            next[rank] += next[rank - 1];
        }
        int[] sorted = new int[groups.length];
        for (int group : groups) {
            sorted[next[of(group).rank]++] = group;
        }
        return sorted;
    }
}
