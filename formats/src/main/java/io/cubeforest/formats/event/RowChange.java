package io.cubeforest.formats.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.store.Batch;
import org.jspecify.annotations.Nullable;

/**
 * What a record does to one row, in a cube that takes changes.
 *
 * @param key the key whose events the record's replace, if the cube has one
 * @param formerKey the key that the row had before, if that is another
 */
public record RowChange(
        Kind kind, @Nullable String key, @Nullable String formerKey, Provenance provenance) {
    /** The header by which {@code publish} and {@code prepare} say that a record's key is a cube's. It names the fields. */
    public static final String KEY_HEADER = "cubeforest.key";

    public enum Kind {
        /** An insert, an update or a delete. */
        EDIT,
        /** A row that a snapshot has read. */
        SNAPSHOT,
        TRUNCATE,
        /** The record is about none of the cube's rows. */
        NONE
    }

    /**
     * What an envelope says of where a change comes from.
     *
     * @param table is empty if the envelope does not say
     * @param snapshot Debezium's mark of a row's place in a snapshot, such as {@code first}, or empty
     * @param position orders the changes of one table, or is -1
     */
    public record Provenance(String table, String snapshot, long position) {
        public static final Provenance UNKNOWN = new Provenance("", "", -1);
    }

    /** Returns the value of {@link #KEY_HEADER} for a source. */
    public static byte[] keyHeader(Source source) {
        return Field.fold(String.join(",", source.key())).getBytes(UTF_8);
    }

    /** Makes the batch's last events the key's new version, if there is a key. One that is late gives way to a newer one. */
    public void replace(Batch batch, int events, int partition, long offset, boolean isLate) {
        replace(key, batch, events, partition, offset, isLate);
        replace(formerKey, batch, 0, partition, offset, isLate);
    }

    private static void replace(
            @Nullable String key, Batch batch, int events, int partition, long offset, boolean isLate) {
        if (key != null && isLate) {
            batch.changes().replaceIfNewer(key.getBytes(UTF_8), events, partition, offset);
        } else if (key != null) {
            batch.changes().replace(key.getBytes(UTF_8), events, partition, offset);
        }
    }
}
