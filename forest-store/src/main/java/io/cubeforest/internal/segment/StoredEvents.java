package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where one segment's events lie. Read them through an {@link EventCursor}. */
public final class StoredEvents {
    /** A block's offset, and the first and last key of its leading column. */
    private static final int LISTING_BYTES = Long.BYTES + 2 * Integer.BYTES;

    final CheckedFile file;
    private final long at;
    private final long rows;
    private final int blocks;

    StoredEvents(CheckedFile file, long at, long rows) {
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

    long blockOffset(int block) {
        return file.getLong(at + (long) Objects.checkIndex(block, blocks) * LISTING_BYTES);
    }

    /** Returns the first block whose leading column ends with at least this key, or {@link #blocks}. */
    public int firstBlockReaching(int key) {
        return firstBlock(Long.BYTES + Integer.BYTES, key);
    }

    /** Returns the first block whose leading column starts with at least this key, or {@link #blocks}. */
    public int firstBlockFrom(int key) {
        return firstBlock(Long.BYTES, key);
    }

    private int firstBlock(int field, int key) {
        int low = 0;
        for (int high = blocks; low < high; ) {
            int middle = (low + high) >>> 1;
            if (file.getInt(at + (long) middle * LISTING_BYTES + field) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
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
        long listing = file.getLong(at + (long) blocks * LISTING_BYTES + (long) stripe * Long.BYTES);
        long offset = file.getLong(listing + (long) column * Long.BYTES);
        return offset == 0 ? null : new RowIndex(file, offset, rows(stripe));
    }
}
