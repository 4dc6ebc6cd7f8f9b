package io.cubeforest.bench.workload;

/** The number of some tuples and the sum of their values. */
public record Total(long count, long sum) {
    public static final Total NONE = new Total(0, 0);

    public Total plus(Total other) {
        return new Total(count + other.count, Math.addExact(sum, other.sum));
    }
}
