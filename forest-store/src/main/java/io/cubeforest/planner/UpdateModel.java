package io.cubeforest.planner;

/** What an update is charged for. */
public enum UpdateModel {
    /** The entries that a batch touches in every node. A segment writes them all, so this suits a store. */
    ENTRIES,
    /** The entries that a batch touches in the template's leaves: the paper's model (§3.3). */
    LEAVES,
    /** As {@link #LEAVES}, plus sorting the batch for each subtree (equation 5), at 100 comparisons to an entry. */
    SORTING,
    /** The template's leaves, each of which a single event touches once. */
    SINGLE;

    private static final double COMPARISON = 0.01;

    /** Returns a node's cost for each event; {@code subtrees} counts its children in other dimensions. */
    double cost(Statistics statistics, long mask, boolean leaf, int subtrees) {
        if (this == SINGLE) {
            return leaf ? 1 : 0;
        }
        double share = statistics.touched(mask) / statistics.batchSize();
        // Sorting S groups of B/S events takes B log(B/S) comparisons.
        double sorting = this == SORTING ? -COMPARISON * subtrees * Math.log(share) / Math.log(2) : 0;
        return (leaf || this == ENTRIES ? share : 0) + sorting;
    }
}
