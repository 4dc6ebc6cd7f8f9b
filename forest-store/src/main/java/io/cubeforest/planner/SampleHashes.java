package io.cubeforest.planner;

import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import java.util.Arrays;

/** Evenly spaced rows of a sample, with each member as a hash, from which any node's entries can be counted. */
final class SampleHashes {
    private final int rows;
    private final long[][] members;

    SampleHashes(Cube cube, Events sample, int rowsMax) {
        this.rows = Math.min(sample.size(), rowsMax);
        this.members = new long[cube.levels().size()][rows];
        for (Level level : cube.levels()) {
            long[] hashes = members[level.index()];
            for (int row = 0; row < rows; row++) {
                Object value = sample.value((int) ((long) row * sample.size() / rows), level);
                hashes[row] = value == null ? 0 : Hashing.xxh3_64().hashCharsToLong(value.toString());
                for (Level parent : level.parents()) {
                    hashes[row] = combine(members[parent.index()][row], hashes[row]);
                }
            }
        }
    }

    int rows() {
        return rows;
    }

    /** Returns each row's entry in the node of one level. The caller must not change it. */
    long[] of(Level level) {
        return members[level.index()];
    }

    /** Returns each row's entry in the node that adds a level to another. */
    long[] below(long[] node, Level level) {
        long[] hashes = new long[rows];
        Arrays.setAll(hashes, row -> combine(node[row], members[level.index()][row]));
        return hashes;
    }

    static int entries(long[] node) {
        long[] seen = new long[Integer.highestOneBit(node.length + 1) * 4];
        int count = 0;
        for (long hash : node) {
            int slot = (int) (hash >>> 32) & (seen.length - 1);
            while (seen[slot] != 0 && seen[slot] != (hash | 1)) {
                slot = (slot + 1) & (seen.length - 1);
            }
            count += seen[slot] == 0 ? 1 : 0;
            seen[slot] = hash | 1;
        }
        return count;
    }

    private static long combine(long first, long second) {
        return Hashing.xxh3_64().hashLongLongToLong(first, second);
    }
}
