package io.cubeforest.internal.dictionary;

/**
 * A Bloom filter of the hashes of one level's values. It tells in one memory read that a value is new, which otherwise
 * takes a search in every segment. It has at most 64 MiB, and past 25 million members it rules out fewer values.
 */
final class ValueFilter {
    private static final int WORD_BITS_MAX = 23;

    /** A new filter has at most one member for each word, and is full at this many. */
    private static final int MEMBERS_PER_WORD = 3;

    private final long[] words;
    private final int wordBits;
    private int members;

    ValueFilter(MemberDictionary known) {
        this.wordBits = Math.min(WORD_BITS_MAX, Integer.SIZE - Integer.numberOfLeadingZeros(known.size() | 1));
        this.words = new long[1 << wordBits];
        known.forEachHash(this::add);
    }

    /** Tells whether it has just this many members, and room for them. */
    boolean serves(int size) {
        return members == size && (wordBits == WORD_BITS_MAX || members < words.length * MEMBERS_PER_WORD);
    }

    void add(int hash) {
        words[word(hash)] |= bits(hash);
        members++;
    }

    boolean mayHave(int hash) {
        return (bits(hash) & ~words[word(hash)]) == 0;
    }

    /** An index is sorted by hash, so reading one fills the words in order. */
    private int word(int hash) {
        return hash >>> (Integer.SIZE - wordBits);
    }

    private static long bits(int hash) {
        int mixed = hash * 0x9e3779b1;
        return 1L << (mixed >>> 26) | 1L << (mixed >>> 20) | 1L << (mixed >>> 14) | 1L << (mixed >>> 8);
    }
}
