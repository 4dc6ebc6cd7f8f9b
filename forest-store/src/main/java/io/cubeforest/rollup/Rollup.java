package io.cubeforest.rollup;

import java.util.List;

/**
 * Asks for the aggregates of the events that pass a filter, grouped by the values of some levels (§3.1).
 *
 * @param groupBy names of levels; with none, all events form one group
 * @param measures names of the measures to aggregate; events are always counted
 */
public record Rollup(Filter filter, List<String> groupBy, List<String> measures) {
    public Rollup {
        groupBy = List.copyOf(groupBy);
        measures = List.copyOf(measures);
    }
}
