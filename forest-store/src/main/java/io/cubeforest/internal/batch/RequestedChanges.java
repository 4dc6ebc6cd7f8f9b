package io.cubeforest.internal.batch;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** What a batch's rows are to do other than be added, before the store has been consulted. */
public final class RequestedChanges {
    private final Versions versions = new Versions();
    private final BitSet subtracted = new BitSet();
    private final BitSet optional = new BitSet();
    private final BitSet erased = new BitSet();
    private final List<KeptValue> keptValues = new ArrayList<>();

    /** A row's text or integer that is as in its key's last version. Columns count the levels and then the attributes. */
    public record KeptValue(int row, int column) {}

    public Versions versions() {
        return versions;
    }

    public BitSet subtracted() {
        return subtracted;
    }

    /** Returns the subtractions whose event may have been erased, and which therefore do not wait for one. */
    public BitSet optional() {
        return optional;
    }

    /** Returns the rows to leave out. Their versions still replace the earlier ones. */
    public BitSet erased() {
        return erased;
    }

    public List<KeptValue> keptValues() {
        return keptValues;
    }

    /** Adds those of rows that are copied to follow this many. */
    public void addAll(RequestedChanges other, int rows) {
        if (other.isEmpty()) {
            return;
        }
        versions.addAll(other.versions, row -> rows + row);
        other.subtracted.stream().forEach(row -> subtracted.set(rows + row));
        other.erased.stream().forEach(row -> erased.set(rows + row));
        other.keptValues.forEach(kept -> keptValues.add(new KeptValue(rows + kept.row, kept.column)));
    }

    /** Becomes another's, without some rows. {@code places} has the number of rows that stay before each, and in all. */
    void copyWithout(RequestedChanges other, BitSet dropped, BitSet optionalRows, int[] places) {
        versions.addAll(other.versions, row -> places[row]);
        other.subtracted.stream().filter(row -> !dropped.get(row)).forEach(row -> {
            subtracted.set(places[row]);
            optional.set(places[row], optionalRows.get(row));
        });
        other.keptValues.stream()
                .filter(kept -> !dropped.get(kept.row))
                .forEach(kept -> keptValues.add(new KeptValue(places[kept.row], kept.column)));
    }

    private boolean isEmpty() {
        return versions.size() == 0 && subtracted.isEmpty() && erased.isEmpty() && keptValues.isEmpty();
    }

    void clear() {
        optional.clear();
        erased.clear();
        versions.clear();
        subtracted.clear();
        keptValues.clear();
    }
}
