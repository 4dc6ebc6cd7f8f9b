package io.cubeforest.internal.scan;

import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.group.Passes;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The groups that one worker finds in one pass. */
final class ScanGroups extends Passes.Result implements Scanner.Worker {
    /** Null where nothing is grouped by, and all rows are group 1. */
    private final @Nullable KeyTable keys;

    private final Accumulator[] totals;
    private final long memoryBytes;
    private long[] counts = NumberVector.NONE;
    private int[] groups = {};

    ScanGroups(@Nullable KeyTable keys, Accumulator[] totals, long memoryBytes) {
        this.keys = keys;
        this.totals = totals;
        this.memoryBytes = memoryBytes;
        grow(2);
    }

    @Override
    public void add(Selection selection) {
        if (keys == null) {
            counts[1] += selection.count;
        } else {
            groups = groups.length < selection.count ? new int[selection.rows.length] : groups;
            keys.assign(selection, groups);
            makeRoom(keys, memoryBytes);
            for (int i = 0, n = selection.count; i < n; i++) {
                counts[groups[i]]++;
            }
        }
        for (Accumulator total : totals) {
            total.add(selection, keys == null ? null : groups);
        }
    }

    /** Adds the groups that another worker found in the same pass, within the memory of all workers. */
    void addAll(ScanGroups other, long allMemoryBytes) {
        for (int theirs = 1; theirs <= other.size(); theirs++) {
            int group = keys == null ? 1 : keys.adopt(Objects.requireNonNull(other.keys), theirs);
            if (keys != null) {
                makeRoom(keys, allMemoryBytes);
            }
            counts[group] += other.counts[theirs];
            for (int i = 0; i < totals.length; i++) {
                totals[i].addAll(group, other.totals[i], theirs);
            }
        }
    }

    private void makeRoom(KeyTable table, long bytesMax) {
        if (counts.length <= table.size()) {
            grow(Math.max(table.size() + 1, counts.length + counts.length / 2));
        }
        long bytes = table.heapBytes() + (long) counts.length * Long.BYTES;
        for (Accumulator total : totals) {
            bytes += total.heapBytes();
        }
        if (bytes > bytesMax && table.size() > 1) {
            throw new GroupTable.Overflow();
        }
    }

    private void grow(int size) {
        counts = Arrays.copyOf(counts, size);
        for (Accumulator total : totals) {
            total.grow(size);
        }
    }

    @Override
    public int size() {
        return keys != null ? keys.size() : Long.signum(counts[1]);
    }

    @Override
    public @Nullable Object value(int group, int key) {
        return Objects.requireNonNull(keys, "nothing is grouped by").value(checked(group) + 1, key);
    }

    @Override
    public long count(int group) {
        return counts[checked(group) + 1];
    }

    @Override
    public long count(int group, int total) {
        return count(group) - totals[total].nulls(group + 1);
    }

    @Override
    public @Nullable BigDecimal sum(int group, int total) {
        return count(group, total) == 0 ? null : totals[total].sum(group + 1);
    }

    @Override
    public @Nullable BigDecimal min(int group, int total) {
        return count(group, total) == 0 ? null : totals[total].extreme(group + 1, count(group, total), true);
    }

    @Override
    public @Nullable BigDecimal max(int group, int total) {
        return count(group, total) == 0 ? null : totals[total].extreme(group + 1, count(group, total), false);
    }
}
