package io.cubeforest.bench.harness;

/** A bound that a figure should keep. */
public record Target(String key, double bound, boolean isFloor) {
    public static Target atLeast(String key, double bound) {
        return new Target(key, bound, true);
    }

    public static Target atMost(String key, double bound) {
        return new Target(key, bound, false);
    }

    boolean isMetBy(double value) {
        return isFloor ? value >= bound : value <= bound;
    }

    @Override
    public String toString() {
        return (isFloor ? "at least " : "at most ") + Report.spell(bound);
    }
}
