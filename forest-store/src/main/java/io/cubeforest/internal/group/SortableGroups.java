package io.cubeforest.internal.group;

import io.cubeforest.rollup.Groups;

/** Groups that can put themselves in order much sooner than their rows could be sorted. */
public interface SortableGroups extends Groups {
    /**
     * Renumbers the groups in ascending order of their values, with nulls last, and returns true; unless other groups
     * of the roll-up come in another call.
     */
    boolean sort();
}
