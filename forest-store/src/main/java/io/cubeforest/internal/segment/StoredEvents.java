package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where one segment's events lie. Read them through an {@link EventCursor}. */
public final class StoredEvents {
    /** A block's offset, and the first and last key of its leading column. */
    private static final int LISTING_BYTES = Long.BYTES + 2 * Integer.BYTES;

    final CheckedFile file;
    private final long at;
    private final long rows;
    private final int blocks;
    private final int keyColumns;
    private volatile @Nullable Listing listing;

    /** The lists of blocks and of row indexes on the heap, where they are much quicker. A block takes 16 bytes. */
    private final class Listing {
        final long[] offsets = new long[blocks];
        final int[] firstKeys = new int[blocks];
        final int[] lastKeys = new int[blocks];
        final @Nullable RowIndex[][] indexes = new RowIndex[stripes()][keyColumns];

        Listing() {
            for (int block = 0; block < blocks; block++) {
                long listed = at + (long) block * LISTING_BYTES;
                offsets[block] = file.getLong(listed);
                firstKeys[block] = file.getInt(listed + Long.BYTES);
                lastKeys[block] = file.getInt(listed + Long.BYTES + Integer.BYTES);
            }
            for (int stripe = 0; stripe < indexes.length; stripe++) {
                long listed = file.getLong(at + (long) blocks * LISTING_BYTES + (long) stripe * Long.BYTES);
                for (int column = 0; column < keyColumns; column++) {
                    long offset = file.getLong(listed + (long) column * Long.BYTES);
                    indexes[stripe][column] = offset == 0 ? null : new RowIndex(file, offset, rows(stripe));
                }
            }
            CheckedFile.confirmReads(List.of(file));
        }
    }

    StoredEvents(CheckedFile file, long at, long rows, int keyColumns) {
        this.keyColumns = keyColumns;
        this.file = file;
        this.at = at;
        this.rows = rows;
        this.blocks = Math.toIntExact((rows + EventLayout.BLOCK_ROWS - 1) >>> EventLayout.BLOCK_BITS);
    }

    /** Returns the number of events, which is 0 unless the cube keeps them. */
    public long rows() {
        return rows;
    }

    public int blocks() {
        return blocks;
    }

    private Listing listing() {
        Listing read = listing;
        if (read == null) {
            read = new Listing();
            listing = read;
        }
        return read;
    }

    long blockOffset(int block) {
        return listing().offsets[block];
    }

    /** Returns the first block whose leading column ends with at least this key, or {@link #blocks}. */
    public int firstBlockReaching(int key) {
        return lowerBound(listing().lastKeys, key);
    }

    /** Returns the first block whose leading column starts with at least this key, or {@link #blocks}. */
    public int firstBlockFrom(int key) {
        return lowerBound(listing().firstKeys, key);
    }

    /** No branch depends on the keys. */
    private static int lowerBound(int[] keys, int key) {
        int low = 0;
        for (int count = keys.length + 1; count > 1; count -= count >>> 1) {
            int half = count >>> 1;
            low += half & ((keys[low + half - 1] - key) >> 31);
        }
        return low;
    }

    public int stripes() {
        return (int) ((rows + RowIndex.STRIPE_ROWS - 1) >>> RowIndex.STRIPE_BITS);
    }

    /** Returns a stripe's index of keys, in a cube that takes changes. One thread uses it. */
    public KeyIndex keyIndex(int stripe) {
        long offset = file.getLong(at + (long) blocks * LISTING_BYTES + (long) (stripes() + stripe) * Long.BYTES);
        return new KeyIndex(file, offset, rows(stripe));
    }

    private int rows(int stripe) {
        return (int) Math.min(RowIndex.STRIPE_ROWS, rows - ((long) stripe << RowIndex.STRIPE_BITS));
    }

    /** Returns the index of a key column in a stripe, if it has one. */
    public @Nullable RowIndex index(int stripe, int column) {
        return listing().indexes[stripe][column];
    }
}
