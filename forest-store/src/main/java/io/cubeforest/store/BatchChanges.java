package io.cubeforest.store;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.KeyHash;
import io.cubeforest.internal.batch.RequestedChanges;
import io.cubeforest.internal.batch.Versions;
import java.util.Objects;

/**
 * Makes a batch's events updates and deletes. Add a record's events first, and then say what they do, so that a record
 * that turns out to be bad has changed nothing.
 */
public final class BatchChanges {
    /** The partition of a version that comes from no topic, and whose order is only that of its arrival. */
    public static final int NO_PARTITION = -1;

    private final BatchColumns rows;

    BatchChanges(BatchColumns rows) {
        this.rows = rows;
    }

    /**
     * Makes the last events that were added replace all earlier ones of a key, in a cube that has one. With no events,
     * it deletes the key. Every event of such a cube must be part of one version.
     *
     * @param key is compared byte for byte, and only its hash is stored
     * @param partition numbers the partition over all topics, from 0, or is {@link #NO_PARTITION}
     */
    public void replace(byte[] key, int events, int partition, long offset) {
        addVersion(key, events, partition, offset, false);
    }

    /** Like {@link #replace}, but does nothing if the key was changed or deleted at a later offset of the partition. */
    public void replaceIfNewer(byte[] key, int events, int partition, long offset) {
        addVersion(key, events, partition, offset, true);
    }

    private void addVersion(byte[] key, int events, int partition, long offset, boolean onlyIfNewer) {
        requireKey(true);
        Versions versions = rows.requested().versions();
        int unassigned = rows.size() - (versions.size() == 0 ? 0 : versions.toRow(versions.size() - 1));
        if (events != unassigned) {
            throw new IllegalArgumentException(unassigned + " events were added since the last version, not " + events);
        }
        if (versions.size() == 2 * Batch.CAPACITY_MAX) {
            throw new IllegalStateException("the batch is full");
        }
        KeyHash hash = KeyHash.of(key);
        versions.add(hash.high(), hash.low(), rows.size() - events, rows.size(), partition, offset, onlyIfNewer);
    }

    /** Gives an event a level's value from its key's last version, or null if the store has none. */
    public void keep(int event, Level level) {
        if (level.unit() != null) {
            throw new IllegalArgumentException("'" + level + "' is a time level, which every version must state");
        }
        keep(event, level.index());
    }

    /** Gives an event an attribute's value from its key's last version, or null if the store has none. */
    public void keep(int event, Attribute attribute) {
        keep(event, rows.cube().levels().size() + attribute.index());
    }

    private void keep(int event, int column) {
        requireKey(true);
        rows.requested()
                .keptValues()
                .add(new RequestedChanges.KeptValue(Objects.checkIndex(event, rows.size()), column));
    }

    /** Makes each of the last events that were added take an equal one away, in a cube that has no key. */
    public void subtract(int events) {
        requireKey(false);
        rows.requested().subtracted().set(rows.size() - events, rows.size());
    }

    /** Returns how many of the batch's events take one away. */
    public int subtracted() {
        return rows.requested().subtracted().cardinality();
    }

    private void requireKey(boolean wanted) {
        if (rows.cube().source().key().isEmpty() == wanted) {
            throw new IllegalStateException(
                    wanted
                            ? "the cube has no source.key"
                            : "the cube has a source.key; replace the key's events instead");
        }
    }
}
