package io.cubeforest.formats.event;

/**
 * Notices a second snapshot in one ordered run of changes. A cube without a key would count its rows again.
 *
 * @param firstOffset of the first row that a snapshot read, or -1
 * @param firstRow a hash that tells that row from the others
 * @param endOffset the offset after which no row of the first snapshot can come
 */
public record SnapshotState(long firstOffset, long firstRow, long endOffset) {
    public static final SnapshotState NONE = new SnapshotState(-1, 0, Long.MAX_VALUE);

    /** For a run that follows rows that have been counted. */
    public static final SnapshotState ENDED = new SnapshotState(-1, 0, -1);

    /** Tells whether a row that a snapshot read may have been counted before. A record that is read again is no repeat. */
    public boolean isRepeatedBy(RowChange read, long offset, long row) {
        // A snapshot that was interrupted starts again from its first row.
        boolean restarts = row == firstRow || read.provenance().snapshot().equals("first");
        return offset > endOffset || (restarts && firstOffset >= 0 && offset > firstOffset);
    }

    public SnapshotState afterRead(RowChange read, long offset, long row) {
        SnapshotState started = firstOffset < 0 ? new SnapshotState(offset, row, endOffset) : this;
        return read.provenance().snapshot().equals("last") ? started.afterEdit(offset) : started;
    }

    public SnapshotState afterEdit(long offset) {
        return offset < endOffset ? new SnapshotState(firstOffset, firstRow, offset) : this;
    }
}
