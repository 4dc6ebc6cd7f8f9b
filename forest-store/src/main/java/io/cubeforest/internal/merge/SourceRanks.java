package io.cubeforest.internal.merge;

import static io.cubeforest.internal.merge.MergeChunk.SOURCES_MAX;
import static io.cubeforest.internal.merge.MergeChunk.SOURCE_BITS;

import java.util.Arrays;

/**
 * Finds the merged entry of each source in a chunk. A source's rank is its merged parent above its key, and the merged
 * entries are the distinct ranks in order. Where the ranks lie close, they are counted in a bitmap, at a cost that
 * does not grow with the number of inputs; elsewhere the inputs' sorted lists are merged.
 */
final class SourceRanks {
    private static final int BITMAP_WORDS_PER_SOURCE = 3;

    /** For each source: its rank, above its own number. */
    private final long[] words = new long[SOURCES_MAX];

    private final long[] spare = new long[SOURCES_MAX];
    private final int[] parentsBySource = new int[SOURCES_MAX];
    private final int[] bounds;
    private long[] bitmap = {};
    private int[] ranksBefore = {};

    private long[] ranks = words;
    private int keyBits;
    private int firstParent;

    SourceRanks(int inputs) {
        this.bounds = new int[inputs + 1];
    }

    /** Fills a chunk's targets, and returns the number of its merged entries. */
    int assignTargets(ChunkParents parents, MergeChunk chunk) {
        int lists = 0;
        int lastParent = 0;
        firstParent = Integer.MAX_VALUE;
        for (int input = 0; input < chunk.cursors.length; input++) {
            int start = chunk.starts[input];
            if (chunk.sources(input) > 0) {
                chunk.cursors[input].readKeys(chunk.firstEntries[input], chunk.sources(input), words, start);
                lastParent = Math.max(lastParent, markParents(parents, chunk, input));
                firstParent = Math.min(firstParent, parentsBySource[start]);
                bounds[lists++] = start;
            }
        }
        int sources = chunk.sources();
        bounds[lists] = sources;
        keyBits = keyBits(sources);
        for (int list = 0; list < lists; list++) {
            joinRanks(bounds[list], bounds[list + 1]);
        }
        long bitmapWords = ((lastParent - firstParent + 1L) << keyBits >>> 6) + 1;
        return lists > 1 && bitmapWords <= (long) BITMAP_WORDS_PER_SOURCE * sources
                ? count(sources, (int) bitmapWords, chunk.targets)
                : number(SortedLists.merge(words, spare, bounds, lists), sources, chunk.targets);
    }

    /** Writes the merged entries' keys, and for each of their parents where its children end. */
    void link(int size, long[] keys, long written, long[] parentEnds) {
        long[] merged = ranks;
        long mask = (1L << keyBits) - 1;
        for (int entry = 0; entry < size; entry++) {
            keys[entry] = merged[entry] & mask;
            parentEnds[firstParent + (int) (merged[entry] >>> keyBits)] = written + 1 + entry;
        }
    }

    /** Notes each merged parent at the first of an input's sources under it, and returns the last. */
    private int markParents(ChunkParents parents, MergeChunk chunk, int input) {
        int start = chunk.starts[input];
        int first = parents.parentOf(input, chunk.firstEntries[input]);
        int last = parents.parentOf(input, chunk.firstEntries[input] + chunk.sources(input) - 1);
        int offset = start - (int) chunk.firstEntries[input];
        int[] marks = parentsBySource;
        long[] ends = parents.sourceEnds;
        int[] targets = parents.targets;
        Arrays.fill(marks, start, chunk.starts[input + 1], 0);
        marks[start] = targets[first];
        for (int parent = first; parent < last; parent++) {
            marks[(int) ends[parent] + offset] = targets[parent + 1];
        }
        return targets[last];
    }

    private int keyBits(int sources) {
        long bits = 0;
        for (int source = 0; source < sources; source++) {
            bits |= words[source];
        }
        return Long.SIZE - Long.numberOfLeadingZeros(bits);
    }

    /** Turns one input's keys into words. Its merged parents only rise, so the greatest mark so far is the one. */
    private void joinRanks(int from, int to) {
        long[] out = words;
        int[] marks = parentsBySource;
        int parent = 0;
        for (int source = from; source < to; source++) {
            parent = Math.max(parent, marks[source]);
            out[source] = ((long) (parent - firstParent) << keyBits | out[source]) << SOURCE_BITS | source;
        }
    }

    private int count(int sources, int bitmapWords, int[] targets) {
        if (bitmap.length < bitmapWords) {
            bitmap = new long[Math.min(2 * bitmapWords, BITMAP_WORDS_PER_SOURCE * SOURCES_MAX)];
            ranksBefore = new int[bitmap.length];
        }
        long[] bits = bitmap;
        int[] before = ranksBefore;
        Arrays.fill(bits, 0, bitmapWords, 0);
        for (int source = 0; source < sources; source++) {
            int rank = (int) (words[source] >>> SOURCE_BITS);
            bits[rank >>> 6] |= 1L << rank;
        }
        int size = 0;
        for (int word = 0; word < bitmapWords; word++) {
            before[word] = size;
            size += Long.bitCount(bits[word]);
        }
        for (int source = 0; source < sources; source++) {
            int rank = (int) (words[source] >>> SOURCE_BITS);
            int entry = before[rank >>> 6] + Long.bitCount(bits[rank >>> 6] & ~(-1L << rank));
            targets[source] = entry;
            spare[entry] = rank;
        }
        ranks = spare;
        return size;
    }

    /** Numbers the distinct ranks, and leaves them in place of the words. */
    private int number(long[] sorted, int sources, int[] targets) {
        long previous = -1;
        int entry = -1;
        for (int i = 0; i < sources; i++) {
            long word = sorted[i];
            long rank = word >>> SOURCE_BITS;
            entry += (int) ((previous - rank) >>> 63);
            previous = rank;
            sorted[entry] = rank;
            targets[(int) word & (SOURCES_MAX - 1)] = entry;
        }
        ranks = sorted;
        return entry + 1;
    }
}
