package io.cubeforest.progress;

import java.util.ArrayList;
import java.util.List;

/**
 * What the updates and deletes of some batches did.
 *
 * @param removed the events that were replaced, deleted or subtracted
 * @param unmatched subtractions that found no equal event, in a cube that keeps its events and has no key
 * @param stale versions that gave way to a newer one
 * @param moved versions that came from another partition than the one before, so that their order is not certain
 * @param unknownValues values that were to be kept from an earlier version that the store does not have, and are null
 */
public record ChangeCounts(long removed, long unmatched, long stale, long moved, long unknownValues) {
    public static final ChangeCounts NONE = new ChangeCounts(0, 0, 0, 0, 0);

    /** Returns a warning for each count that may mean wrong totals. */
    List<FieldNote> notes() {
        List<FieldNote> notes = new ArrayList<>();
        if (moved > 0) {
            notes.add(
                    new FieldNote(
                            "source.key",
                            "",
                            "a key has come from more than one partition, so its last version may not be the one that counts. Send"
                                    + " each key to one partition; if topics have keys of their own, add $topic to 'source.key' and rebuild."));
        }
        if (unknownValues > 0) {
            notes.add(new FieldNote(
                    "source.changes",
                    "",
                    "an update left out a large value that the store had no earlier version of, so it counts as null."
                            + " Set REPLICA IDENTITY FULL on the table, and take a new snapshot."));
        }
        return notes;
    }

    public ChangeCounts minus(ChangeCounts other) {
        return plus(
                new ChangeCounts(-other.removed, -other.unmatched, -other.stale, -other.moved, -other.unknownValues));
    }

    public ChangeCounts plus(ChangeCounts other) {
        return new ChangeCounts(
                removed + other.removed,
                unmatched + other.unmatched,
                stale + other.stale,
                moved + other.moved,
                unknownValues + other.unknownValues);
    }
}
