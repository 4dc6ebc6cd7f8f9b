package io.cubeforest.internal.size;

/** How many entries some events reach, if they fall evenly. */
public final class Occupancy {
    private Occupancy() {}

    /** Returns the expected number of bins that are hit by this many even, independent draws. */
    public static double expected(double bins, double draws) {
        return bins <= 1 ? 1 : -bins * Math.expm1(draws * Math.log1p(-1 / bins));
    }
}
