package io.cubeforest.files;

import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.SnapshotState;
import io.cubeforest.formats.event.UnappliedChangeException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/** Follows the snapshots and truncates in files of changes, which are read as one ordered run. */
public final class FileChanges {
    private final boolean hasKey;
    private final Set<String> tables = new HashSet<>();
    private SnapshotState snapshot;
    private long records;

    /** Takes whether a snapshot would follow events that have been counted. */
    public FileChanges(Cube cube, boolean followsEvents) {
        this.hasKey = !cube.source().key().isEmpty();
        this.snapshot = followsEvents ? SnapshotState.ENDED : SnapshotState.NONE;
    }

    /** Throws {@link UnappliedChangeException} if a change would make the totals wrong. */
    public void check(RowChange change, Supplier<String> recordText) {
        records++;
        if (tables.size() < 2 && !change.provenance().table().isEmpty()) {
            tables.add(change.provenance().table());
        }
        if (change.kind() == RowChange.Kind.TRUNCATE) {
            if (tables.size() > 1) {
                throw new UnappliedChangeException(
                        "one table is truncated, and the files have the rows of several; pick one with 'source.where'");
            }
            snapshot = SnapshotState.NONE;
        } else if (change.kind() == RowChange.Kind.EDIT) {
            snapshot = snapshot.afterEdit(records);
        } else if (change.kind() == RowChange.Kind.SNAPSHOT && !hasKey) {
            long row = Hashing.murmur3_128().hashCharsToLong(recordText.get());
            if (snapshot.isRepeatedBy(change, records, row)) {
                throw new UnappliedChangeException(
                        "a snapshot reads rows that may have been counted already. Give the cube a 'source.key', or load it "
                                + "into a new store. If the store has only other rows, pass --force.");
            }
            snapshot = snapshot.afterRead(change, records, row);
        }
    }
}
