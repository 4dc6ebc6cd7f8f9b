package io.cubeforest.rollup;

/**
 * A rooted path chosen for a roll-up, or for one share of it.
 *
 * @param path the template node at its end, such as {@code year/month/country}, or {@link #SCAN}; it starts with
 *     {@code "minus "} if its share is taken away from the others'
 * @param compatible whether it has just the levels asked for (§3.2); otherwise finer entries are summed
 * @param estimatedCost the entries to read at its end, by the equations of §3.2.1
 */
public record PathChoice(String path, boolean compatible, long estimatedCost) {
    /** Stands for the path when the events are scanned. The cost is then their number. */
    public static final String SCAN = "(scan)";
}
