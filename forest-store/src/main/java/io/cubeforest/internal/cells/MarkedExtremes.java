package io.cubeforest.internal.cells;

/**
 * The least and greatest values of cells that may subtract events. A value that is added counts as twice itself, and one
 * that is removed as the odd number beyond that. So they add up as any extremes do, and the result is odd just when a
 * removed value may have been the extreme. Only the events can then tell what is left.
 */
final class MarkedExtremes {
    private static final long DOUBLED_MAX = Long.MAX_VALUE / 2 - 1;

    private MarkedExtremes() {}

    /** A value too large to be doubled is in doubt from the start. */
    static long added(long value) {
        return value > DOUBLED_MAX ? Long.MAX_VALUE : value < -DOUBLED_MAX ? Long.MIN_VALUE + 1 : 2 * value;
    }

    static long removedLeast(long marked) {
        return (marked - 1) | 1;
    }

    static long removedGreatest(long marked) {
        return marked | 1;
    }

    static boolean isInDoubt(long marked) {
        return (marked & 1) != 0;
    }

    static long value(long marked) {
        return marked >> 1;
    }
}
