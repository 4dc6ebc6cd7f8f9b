package io.cubeforest.progress;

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

    public ChangeCounts plus(ChangeCounts other) {
        return new ChangeCounts(
                removed + other.removed,
                unmatched + other.unmatched,
                stale + other.stale,
                moved + other.moved,
                unknownValues + other.unknownValues);
    }
}
