package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Records of a few numbers each, in a segment's file, in the order of their first.
 *
 * @param width the numbers in a record
 */
public record SortedRecords(CheckedFile file, long at, long size, int width) {
    public long get(long record, int field) {
        return file.getLong(at + (record * width + field) * Long.BYTES);
    }

    /** Returns the first record that starts with at least this number, or {@link #size}. */
    public long lowerBound(long first) {
        long low = 0;
        for (long high = size; low < high; ) {
            long middle = (low + high) >>> 1;
            if (get(middle, 0) < first) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public boolean contains(long first) {
        if (size == 0 || first > get(size - 1, 0)) {
            return false;
        }
        return get(lowerBound(first), 0) == first;
    }

    public long[] read(long record) {
        long[] fields = new long[width];
        Arrays.setAll(fields, field -> get(record, field));
        return fields;
    }

    /** Copies the numbers of some consecutive records, which is much quicker than getting each. */
    public void read(long first, int count, long[] into) {
        file.getLongs(at + first * width * Long.BYTES, into, count * width);
    }

    /** Takes records in their order. The array is reused. */
    public interface Sink {
        void accept(long[] record) throws IOException;
    }

    /** Hands over the records of several lists of one width, in order. */
    public static void merge(List<SortedRecords> lists, Sink sink) throws IOException {
        SortedRecords[] open = lists.stream().filter(list -> list.size > 0).toArray(SortedRecords[]::new);
        long[] next = new long[open.length];
        long[] heads = Arrays.stream(open).mapToLong(list -> list.get(0, 0)).toArray();
        long[] record = new long[open.length == 0 ? 0 : open[0].width];
        for (int left = open.length; left > 0; ) {
            int least = 0;
            for (int i = 1; i < left; i++) {
                least = heads[i] < heads[least] ? i : least;
            }
            for (int field = 0; field < record.length; field++) {
                record[field] = open[least].get(next[least], field);
            }
            sink.accept(record);
            if (++next[least] < open[least].size) {
                heads[least] = open[least].get(next[least], 0);
            } else {
                left--;
                open[least] = open[left];
                next[least] = next[left];
                heads[least] = heads[left];
            }
        }
    }
}
