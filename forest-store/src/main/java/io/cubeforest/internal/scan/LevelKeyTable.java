package io.cubeforest.internal.scan;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.segment.Forest;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Groups by levels alone, whose values have small codes. */
final class LevelKeyTable implements KeyTable {
    private static final int CODES_CACHED_MAX = 1 << 20;

    private final Key[] keys;
    private final GroupTable table;
    private final long[][] codes;

    /** A level, with what turns the keys of its column into its codes. Any thread may use it. */
    static final class Key {
        private final GroupColumn level;
        private final int column;
        private final int first;
        private final IntUnaryOperator coder;
        private final int @Nullable [] cached;

        /** Looks up each member's code once, if there are fewer members than rows. */
        Key(Forest forest, GroupColumn level, long rows) {
            this.level = level;
            this.column = forest.eventLayout().key(level.level());
            Level stored = forest.eventLayout().keyLevels().get(column);
            this.first = forest.firstKey(stored);
            this.coder = level.coder(stored);
            int members = forest.endKey(stored) - first;
            this.cached = coder == Forest.SAME || members > Math.min(rows, CODES_CACHED_MAX)
                    ? null
                    : IntStream.range(first, first + members).map(coder).toArray();
        }

        long[] read(Selection selection, long[] array) {
            long[] keys = selection.read(column, array);
            int[] codes = cached;
            if (codes != null) {
                for (int i = 0, n = selection.count; i < n; i++) {
                    keys[i] = codes[(int) keys[i] - first];
                }
            } else if (coder != Forest.SAME) {
                for (int i = 0; i < selection.count; i++) {
                    keys[i] = coder.applyAsInt((int) keys[i]);
                }
            }
            return keys;
        }
    }

    LevelKeyTable(Key[] keys, long rows, GroupTable.Share share, int groupsMax) {
        GroupColumn[] levels = new GroupColumn[keys.length];
        this.codes = new long[keys.length][];
        for (int i = 0; i < keys.length; i++) {
            levels[i] = keys[i].level;
            codes[i] = NumberVector.NONE;
        }
        this.keys = keys;
        // A slot for every possible group pays only if many rows will pass, which is not known.
        this.table = new GroupTable(levels, rows / 64.0, share, groupsMax);
    }

    @Override
    public int size() {
        return table.size();
    }

    @Override
    public void assign(Selection selection, int[] groups) {
        for (int i = 0; i < keys.length; i++) {
            codes[i] = keys[i].read(selection, codes[i]);
        }
        table.groups(codes, selection.count, groups);
    }

    @Override
    public int adopt(KeyTable other, int group) {
        int[] tuple = new int[keys.length];
        Arrays.setAll(tuple, key -> ((LevelKeyTable) other).table.code(group, key));
        return table.group(tuple);
    }

    @Override
    public @Nullable Object value(int group, int key) {
        return keys[key].level.value(table.code(group, key));
    }

    @Override
    public long heapBytes() {
        return (long) table.size() * GroupTable.bytesPerGroup(keys.length);
    }
}
