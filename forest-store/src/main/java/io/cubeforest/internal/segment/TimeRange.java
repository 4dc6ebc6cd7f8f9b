package io.cubeforest.internal.segment;

/** The first and last hour of the events in one time dimension. */
public record TimeRange(int first, int last) {
    public static final TimeRange EMPTY = new TimeRange(Integer.MAX_VALUE, -1);

    public boolean isEmpty() {
        return first > last;
    }

    public TimeRange union(TimeRange other) {
        return new TimeRange(Math.min(first, other.first), Math.max(last, other.last));
    }
}
