package io.cubeforest.ingest.publish;

import io.cubeforest.error.BadEventException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Numbers the combinations of fields that hold instants rather than local times. Avro has no union of two longs, so each
 * takes a schema of its own. A field keeps its kind while it is null.
 */
final class TimeKinds {
    static final int COMBINATIONS_MAX = 256;

    private final List<BitSet> known = new ArrayList<>();
    private final BitSet instants = new BitSet();
    private int last;

    void set(int field, boolean isInstant) {
        instants.set(field, isInstant);
    }

    /** Returns the number of the present combination. */
    int key() {
        if (known.isEmpty() || !known.get(last).equals(instants)) {
            if (!known.contains(instants)) {
                if (known.size() == COMBINATIONS_MAX) {
                    instants.clear();
                    instants.or(known.get(last));
                    throw new BadEventException(("times with and without a zone are mixed in so many fields that they "
                                    + "take more than %d Avro schemas; write each field's times in one way")
                            .formatted(COMBINATIONS_MAX));
                }
                known.add((BitSet) instants.clone());
            }
            last = known.indexOf(instants);
        }
        return last;
    }

    BitSet instants(int key) {
        return known.get(key);
    }
}
