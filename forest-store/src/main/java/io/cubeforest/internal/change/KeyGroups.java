package io.cubeforest.internal.change;

import io.cubeforest.internal.segment.KeyIndex;
import io.cubeforest.internal.values.HashSort;
import java.util.Arrays;

/** The distinct keys of a batch's items, in the order of their hashes, each with its items in their own order. */
final class KeyGroups {
    private static final int ITEM_BITS = 23;
    private static final int DROPPED_BITS = KeyIndex.HASH_BITS + ITEM_BITS - (Long.SIZE - 1);

    final long[] highs;
    final long[] lows;
    private final int[] items;
    private final int[] starts;
    private int size;

    /** There must be fewer than 2^23 items, as in any batch. */
    KeyGroups(long[] itemHighs, long[] itemLows, int count) {
        this.highs = new long[count];
        this.lows = new long[count];
        this.items = new int[count];
        this.starts = new int[count + 1];
        long[] sorted = new long[count];
        Arrays.setAll(sorted, item -> itemHighs[item] >>> DROPPED_BITS << ITEM_BITS | item);
        HashSort.sort(sorted, highs, count);
        Arrays.setAll(items, i -> (int) sorted[i] & ((1 << ITEM_BITS) - 1));
        for (int i = 1; i < count; i++) {
            // Keys that differ only in the bits left out of the sort are rare, and this puts them in order.
            int item = items[i];
            int at = i;
            for (; at > 0 && sorted[at - 1] >>> ITEM_BITS == sorted[i] >>> ITEM_BITS; at--) {
                int before = items[at - 1];
                if (itemHighs[before] < itemHighs[item]
                        || (itemHighs[before] == itemHighs[item] && itemLows[before] <= itemLows[item])) {
                    break;
                }
                items[at] = before;
            }
            items[at] = item;
        }
        for (int i = 0; i < count; i++) {
            if (i == 0 || itemHighs[items[i]] != highs[size - 1] || itemLows[items[i]] != lows[size - 1]) {
                highs[size] = itemHighs[items[i]];
                lows[size] = itemLows[items[i]];
                starts[size++] = i;
            }
        }
        starts[size] = count;
    }

    int size() {
        return size;
    }

    /** Returns where a key's items start, for {@link #item}. They end where the next key's start. */
    int start(int key) {
        return starts[key];
    }

    int item(int position) {
        return items[position];
    }
}
