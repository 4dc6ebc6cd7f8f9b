package io.cubeforest.rollup;

/**
 * What a roll-up really read.
 *
 * @param descents walks down from the top of a segment: one for each path and segment
 * @param entries entries whose aggregates were added up: the paper's search cost
 * @param blocks blocks entered, on the way down and at the end of the path
 */
public record ReadCounts(long descents, long entries, long blocks) {
    public static final ReadCounts NONE = new ReadCounts(0, 0, 0);

    public ReadCounts plus(ReadCounts other) {
        return new ReadCounts(descents + other.descents, entries + other.entries, blocks + other.blocks);
    }
}
