package io.cubeforest.bench.btree;

import io.cubeforest.bench.workload.Total;
import java.util.Arrays;

/**
 * Lays out one spine's B-tree nodes in pages of 32-bit words. Subkey {@code d} is the first {@code d + 1} values of
 * a key. An entry is addressed by the offset of its first word.
 *
 * <pre>
 * page           = words used, rightmost child, entry*
 * entry          = left child (24 bits) and the subkeys whose effective leaves are here (8 bits), key, effective leaf*
 * effective leaf = count, sum (two words), the root page of each subtree off the spine
 * </pre>
 */
final class PageFormat {
    static final int USED = 0;
    static final int RIGHTMOST = 1;
    static final int FIRST = 2;

    /** Where an effective leaf's root pages start. */
    static final int ROOTS = 3;

    private static final int KEY_WORDS_MAX = 8;
    private static final int[] ABSENT = {};

    private final int keyWords;
    private final int[] wordsBySubkeys;

    /** An entry that is on its way into a page. */
    final class Loose {
        final int[] key;
        final int[][] leaves = new int[keyWords][];
        int subkeys;
        int child = BufferPool.NONE;

        Loose(int[] source, int from) {
            this.key = Arrays.copyOfRange(source, from, from + keyWords);
            Arrays.fill(leaves, ABSENT);
        }

        /** Gives this entry a new, empty effective leaf. */
        int[] addLeaf(int subkey) {
            subkeys |= 1 << subkey;
            leaves[subkey] = new int[leafWords(subkey)];
            return leaves[subkey];
        }

        int words() {
            return wordsBySubkeys[subkeys];
        }
    }

    /** {@code subtrees} has, for each node of the spine, the number of its children that are off it. */
    PageFormat(int[] subtrees) {
        this.keyWords = subtrees.length;
        // A page that has overflowed must split into two that fit.
        if (keyWords > KEY_WORDS_MAX
                || 1 + keyWords * (1 + ROOTS) + Arrays.stream(subtrees).sum() > BufferPool.PAGE_WORDS / 4) {
            throw new IllegalArgumentException("a spine of " + keyWords + " nodes is too large for 1 KiB pages");
        }
        this.wordsBySubkeys = new int[1 << keyWords];
        wordsBySubkeys[0] = 1 + keyWords;
        for (int subkeys = 1; subkeys < wordsBySubkeys.length; subkeys++) {
            wordsBySubkeys[subkeys] =
                    wordsBySubkeys[subkeys & (subkeys - 1)] + ROOTS + subtrees[Integer.numberOfTrailingZeros(subkeys)];
        }
    }

    int keyWords() {
        return keyWords;
    }

    static int end(int[] page) {
        return FIRST + page[USED];
    }

    int next(int[] page, int entry) {
        return entry + wordsBySubkeys[subkeys(page, entry)];
    }

    /** Returns a bit for each subkey whose effective leaf this entry holds. */
    static int subkeys(int[] page, int entry) {
        return page[entry] & 0xff;
    }

    /** Returns the child left of an entry, or the rightmost one at the page's end. A leaf has none. */
    static int child(int[] page, int entry) {
        return entry == end(page) ? page[RIGHTMOST] : page[entry] >>> Byte.SIZE;
    }

    static int value(int[] page, int entry, int attribute) {
        return page[entry + 1 + attribute];
    }

    /** Returns how many of the first {@code length} values of a key an entry shares. */
    static int shared(int[] page, int entry, int[] key, int length) {
        int shared = 0;
        while (shared < length && value(page, entry, shared) == key[shared]) {
            shared++;
        }
        return shared;
    }

    /** Returns the offset of an effective leaf that an entry holds. */
    int leaf(int[] page, int entry, int subkey) {
        return entry + wordsBySubkeys[subkeys(page, entry) & below(subkey)];
    }

    int leafWords(int subkey) {
        return wordsBySubkeys[1 << subkey] - wordsBySubkeys[0];
    }

    /** Returns the bits of the subkeys that have at most {@code length} values. */
    static int below(int length) {
        return (1 << length) - 1;
    }

    static Total total(int[] words, int leaf) {
        return new Total(words[leaf], sum(words, leaf));
    }

    static void add(int[] words, int leaf, int count, long sum) {
        long after = Math.addExact(sum(words, leaf), sum);
        words[leaf] += count;
        words[leaf + 1] = (int) (after >> Integer.SIZE);
        words[leaf + 2] = (int) after;
    }

    private static long sum(int[] words, int leaf) {
        return (long) words[leaf + 1] << Integer.SIZE | Integer.toUnsignedLong(words[leaf + 2]);
    }

    /** Moves an entry's effective leaves for the subkeys that it shares with {@code to}; returns the words freed. */
    int migrate(int[] page, int entry, Loose to) {
        int moving = subkeys(page, entry) & below(shared(page, entry, to.key, keyWords));
        int from = leaf(page, entry, 0);
        int after = from;
        for (int rest = moving; rest != 0; rest &= rest - 1) {
            int[] leaf = to.addLeaf(Integer.numberOfTrailingZeros(rest));
            System.arraycopy(page, after, leaf, 0, leaf.length);
            after += leaf.length;
        }
        if (moving != 0) {
            System.arraycopy(page, after, page, from, end(page) - after);
            page[entry] &= ~moving;
            page[USED] -= after - from;
        }
        return after - from;
    }

    /** Puts an entry before the one at {@code at}. The array must have room. */
    void insert(int[] page, int at, Loose entry) {
        System.arraycopy(page, at, page, at + entry.words(), end(page) - at);
        page[USED] += entry.words();
        page[at] = entry.child << Byte.SIZE | entry.subkeys;
        System.arraycopy(entry.key, 0, page, at + 1, keyWords);
        int next = at + 1 + keyWords;
        for (int[] leaf : entry.leaves) {
            System.arraycopy(leaf, 0, page, next, leaf.length);
            next += leaf.length;
        }
    }

    /** Makes {@code page} hold just the entries between two offsets of {@code source}. */
    static void fill(int[] page, int[] source, int from, int to) {
        page[USED] = to - from;
        page[RIGHTMOST] = child(source, to);
        System.arraycopy(source, from, page, FIRST, to - from);
    }
}
