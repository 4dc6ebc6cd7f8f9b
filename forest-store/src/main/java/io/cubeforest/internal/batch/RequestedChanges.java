package io.cubeforest.internal.batch;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** What a batch's rows are to do in a cube that takes changes, before the store has been consulted. */
public final class RequestedChanges {
    private final List<Version> versions = new ArrayList<>();
    private final BitSet subtracted = new BitSet();
    private final List<KeptValue> keptValues = new ArrayList<>();

    /**
     * The rows that replace all earlier ones of a key.
     *
     * @param onlyIfNewer whether it gives way to a version from later in its partition
     */
    public record Version(
            long keyHigh, long keyLow, int fromRow, int toRow, int partition, long offset, boolean onlyIfNewer) {}

    /** A row's text or integer that is as in its key's last version. Columns count the levels and then the attributes. */
    public record KeptValue(int row, int column) {}

    public List<Version> versions() {
        return versions;
    }

    public BitSet subtracted() {
        return subtracted;
    }

    public List<KeptValue> keptValues() {
        return keptValues;
    }

    /** Adds those of rows that are copied to follow this many. */
    public void addAll(RequestedChanges other, int rows) {
        other.versions.forEach(version -> versions.add(new Version(
                version.keyHigh,
                version.keyLow,
                rows + version.fromRow,
                rows + version.toRow,
                version.partition,
                version.offset,
                version.onlyIfNewer)));
        other.subtracted.stream().forEach(row -> subtracted.set(rows + row));
        other.keptValues.forEach(kept -> keptValues.add(new KeptValue(rows + kept.row, kept.column)));
    }

    void clear() {
        versions.clear();
        subtracted.clear();
        keptValues.clear();
    }
}
