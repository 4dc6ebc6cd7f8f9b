package io.cubeforest.internal.filter;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/** An immutable set of non-negative ints, held as sorted ranges that neither overlap nor touch. */
public final class RangeSet {
    public static final RangeSet NONE = new RangeSet(new int[0], 0);

    private static final int SEARCHED_RANGES_MAX = 8;

    /** Each range's start and exclusive end. */
    private final int[] bounds;

    private final int size;

    private RangeSet(int[] bounds, int size) {
        this.bounds = bounds;
        this.size = size;
    }

    public static RangeSet of(int start, int end) {
        return start < end ? new RangeSet(new int[] {start, end}, 1) : NONE;
    }

    /** Takes the first {@code count} values, in any order and with repeats. It sorts them in place. */
    public static RangeSet ofValues(int[] values, int count) {
        if (count == 1) {
            return of(values[0], values[0] + 1);
        }
        Arrays.sort(values, 0, count);
        Builder set = new Builder();
        for (int i = 0; i < count; i++) {
            set.add(values[i], values[i] + 1);
        }
        return set.build();
    }

    /** Returns the number of ranges. */
    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public int start(int range) {
        return bounds[2 * range];
    }

    public int end(int range) {
        return bounds[2 * range + 1];
    }

    /** Returns how many of the values lie from {@code from} up to {@code to}. */
    public long count(int from, int to) {
        long count = 0;
        for (int range = 0; range < size; range++) {
            count += Math.max(0, Math.min(to, end(range)) - Math.max(from, start(range)));
        }
        return count;
    }

    /** Returns the first range, from {@code first} on, that ends after a value; or {@link #size} if none does. */
    public int firstEndingAfter(int value, int first) {
        int low = first;
        for (int high = size; low < high; ) {
            int middle = (low + high) >>> 1;
            if (end(middle) <= value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Tells whether any value lies from {@code first} to {@code last}, both included. */
    public boolean overlaps(int first, int last) {
        int range = firstEndingAfter(first, 0);
        return range < size && start(range) <= last;
    }

    /** Returns a test of membership that is quick enough to run on every entry of a scan. */
    public IntPredicate membership() {
        if (size <= SEARCHED_RANGES_MAX) {
            return value -> overlaps(value, value);
        }
        BitSet bits = new BitSet();
        int least = start(0);
        for (int range = 0; range < size; range++) {
            bits.set(start(range) - least, end(range) - least);
        }
        return value -> value >= least && bits.get(value - least);
    }

    public RangeSet union(RangeSet other) {
        Builder set = new Builder();
        for (int i = 0, j = 0; i < size || j < other.size; ) {
            if (j == other.size || (i < size && start(i) <= other.start(j))) {
                set.add(start(i), end(i));
                i++;
            } else {
                set.add(other.start(j), other.end(j));
                j++;
            }
        }
        return set.build();
    }

    /** Returns one of the two itself if the other is a single range around it. */
    public RangeSet intersection(RangeSet other) {
        if (surrounds(other) || other.surrounds(this)) {
            return surrounds(other) ? other : this;
        }
        Builder set = new Builder();
        for (int i = 0, j = 0; i < size && j < other.size; ) {
            set.add(Math.max(start(i), other.start(j)), Math.min(end(i), other.end(j)));
            if (end(i) < other.end(j)) {
                i++;
            } else {
                j++;
            }
        }
        return set.build();
    }

    private boolean surrounds(RangeSet other) {
        return size == 1 && other.size > 0 && start(0) <= other.start(0) && end(0) >= other.end(other.size - 1);
    }

    public RangeSet minus(RangeSet other) {
        return isEmpty() || other.isEmpty() ? this : intersection(other.complement(Integer.MAX_VALUE));
    }

    /** Returns the values below {@code limit} that this set lacks. */
    public RangeSet complement(int limit) {
        Builder set = new Builder();
        int next = 0;
        for (int range = 0; range < size; range++) {
            set.add(next, Math.min(limit, start(range)));
            next = end(range);
        }
        set.add(next, limit);
        return set.build();
    }

    /** Gathers ranges in order of their starts. They may overlap, and empty ones are ignored. */
    public static final class Builder {
        private int[] bounds = new int[2];
        private int length;

        public void add(int start, int end) {
            if (start >= end) {
                return;
            }
            if (length > 0 && start <= bounds[length - 1]) {
                bounds[length - 1] = Math.max(end, bounds[length - 1]);
                return;
            }
            if (length == bounds.length) {
                bounds = Arrays.copyOf(bounds, 2 * length);
            }
            bounds[length++] = start;
            bounds[length++] = end;
        }

        public RangeSet build() {
            return new RangeSet(bounds, length / 2);
        }
    }
}
