package io.cubeforest.internal.segment;

/** The first and last hour of the events in one time dimension. */
public record TimeExtent(int first, int last) {
    public static final TimeExtent EMPTY = new TimeExtent(Integer.MAX_VALUE, -1);

    public boolean isEmpty() {
        return first > last;
    }

    public TimeExtent union(TimeExtent other) {
        return new TimeExtent(Math.min(first, other.first), Math.max(last, other.last));
    }
}
