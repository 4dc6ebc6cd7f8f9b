package io.cubeforest.internal.merge;

import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A {@link MergeChunk} as the entries of one template child see it. */
final class ChunkParents {
    /** For each source: the merged entry that it went into, and where its children end in its own input. */
    final int[] targets;

    final long[] sourceEnds;
    /** For each merged entry: where its children end, once they are merged. */
    final long[] mergedEnds;

    private final int[] starts;

    ChunkParents(int[] starts, int[] targets, long[] sourceEnds, long[] mergedEnds) {
        this.starts = starts;
        this.targets = targets;
        this.sourceEnds = sourceEnds;
        this.mergedEnds = mergedEnds;
    }

    /** Returns one imagined parent, whose only children are the inputs' totals. */
    static ChunkParents ofTotals(int inputs) {
        return new ChunkParents(
                IntStream.rangeClosed(0, inputs).toArray(),
                new int[inputs],
                LongStream.generate(() -> 1).limit(inputs).toArray(),
                new long[1]);
    }

    /** Returns how many of an input's children, from this one on, lie under these parents. */
    long remaining(int input, long next) {
        return starts[input] == starts[input + 1] ? 0 : sourceEnds[starts[input + 1] - 1] - next;
    }

    /** Returns the source whose children include this entry of the input's child run. */
    int parentOf(int input, long entry) {
        int low = starts[input];
        for (int high = starts[input + 1] - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (sourceEnds[middle] <= entry) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
