package io.cubeforest.service.plan;

/** Ends the binding of a statement that may be sound, but is more than one roll-up or scan. */
final class NeedsPlanner extends RuntimeException {
    NeedsPlanner() {
        super(null, null, false, false);
    }
}
