package io.cubeforest.rollup;

/**
 * Bounds the work of one roll-up.
 *
 * @param memoryBytes the heap that groups may take; past it they are gathered in several passes, up to 256
 * @param checkpoint run after every few thousand entries or members read; it stops the work by throwing
 */
public record Budget(long memoryBytes, Runnable checkpoint) {
    /** 64 MiB, and no deadline. */
    public static final Budget DEFAULT = new Budget(64L << 20, () -> {});

    public Budget {
        if (memoryBytes <= 0) {
            throw new IllegalArgumentException("memoryBytes must be positive: " + memoryBytes);
        }
    }
}
