package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;

/**
 * Finds the rows of a key within one stripe of a segment's events. An entry is a {@link Tag#KEY_HIGH} above a row's
 * number, and they are sorted. Keys are sought in ascending order, so a batch reads each index from start to end.
 */
public final class KeyIndex {
    public static final int HASH_BITS = Long.SIZE - 1 - RowIndex.STRIPE_BITS;

    /** This many entries are read in the time that one key is sought. */
    private static final int ENTRIES_PER_SEEK = 64;

    private static final int CHUNK_ENTRIES = 2048;
    private static final int STRIDE = 16;
    private static final int GUESSES_MAX = 12;

    private final CheckedFile file;
    private final long at;
    private final int size;
    private final double entriesPerUnit;
    private int position;

    /** Takes the rows that are found. */
    public interface Matches {
        void found(int key, int row);
    }

    KeyIndex(CheckedFile file, long at, int size) {
        this.file = file;
        this.at = at;
        this.size = size;
        this.entriesPerUnit = size / 0x1p63;
    }

    /** The hashes to find, which ascend and may repeat, with a bitmap that rules out nearly all others. */
    public static final class Sought {
        private static final int BITS_PER_HASH_LOG = 5;

        private final long[] hashes;
        private final long[] bitmap;
        private final int shift;

        public Sought(long[] hashes) {
            int bits = Math.max(6, BitPacking.width(hashes.length) + BITS_PER_HASH_LOG);
            this.hashes = hashes;
            this.bitmap = new long[1 << (bits - 6)];
            this.shift = Long.SIZE - 1 - bits;
            for (long hash : hashes) {
                long bit = hash << RowIndex.STRIPE_BITS >>> shift;
                bitmap[(int) (bit >>> 6)] |= 1L << bit;
            }
        }
    }

    public void find(Sought sought, Matches matches) {
        if (size / ENTRIES_PER_SEEK <= sought.hashes.length) {
            readAll(sought, matches);
        } else {
            seekEach(sought.hashes, matches);
        }
    }

    private void readAll(Sought sought, Matches matches) {
        long[] chunk = new long[Math.min(size, CHUNK_ENTRIES)];
        long[] hashes = sought.hashes;
        int key = 0;
        for (int from = 0; from < size; from += chunk.length) {
            int count = Math.min(chunk.length, size - from);
            file.getLongs(at + (long) from * Long.BYTES, chunk, count);
            for (int i = 0, likely = keepLikely(chunk, count, sought); i < likely; i++) {
                long hash = chunk[i] >>> RowIndex.STRIPE_BITS;
                while (key + STRIDE < hashes.length && hashes[key + STRIDE] < hash) {
                    key += STRIDE;
                }
                while (key < hashes.length && hashes[key] < hash) {
                    key++;
                }
                for (int equal = key; equal < hashes.length && hashes[equal] == hash; equal++) {
                    matches.found(equal, (int) chunk[i] & (RowIndex.STRIPE_ROWS - 1));
                }
            }
        }
    }

    private static int keepLikely(long[] entries, int count, Sought sought) {
        long[] bitmap = sought.bitmap;
        int shift = sought.shift;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            long bit = entries[i] >>> shift;
            if ((bitmap[(int) (bit >>> 6)] >>> bit & 1) != 0) {
                entries[kept++] = entries[i];
            }
        }
        return kept;
    }

    private void seekEach(long[] hashes, Matches matches) {
        position = 0;
        for (int key = 0; key < hashes.length; key++) {
            seek(hashes[key] << RowIndex.STRIPE_BITS);
            for (int i = position; i < size; i++) {
                long entry = entry(i);
                if (entry >>> RowIndex.STRIPE_BITS != hashes[key]) {
                    break;
                }
                matches.found(key, (int) entry & (RowIndex.STRIPE_ROWS - 1));
            }
        }
    }

    /** Moves on to the first entry that is at least this. Hashes are even, so a guess is good unless many are equal. */
    private void seek(long target) {
        int low = position;
        int high = size;
        for (int guesses = 0, probe = low; low < high; ) {
            long entry = entry(probe);
            if (entry < target) {
                low = probe + 1;
            } else {
                high = probe;
            }
            int ahead = (int) ((double) (target - entry) * entriesPerUnit);
            probe = ++guesses > GUESSES_MAX ? (low + high) >>> 1 : Math.max(low, Math.min(high - 1, probe + ahead));
        }
        position = low;
    }

    public int size() {
        return size;
    }

    public long entry(int index) {
        return file.getLong(at + (long) index * Long.BYTES);
    }
}
