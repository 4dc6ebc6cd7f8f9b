package io.cubeforest.internal.scan;

import org.jspecify.annotations.Nullable;

/** Numbers the groups of one worker from 1, by their keys. As in a {@link GroupTable}, group 0 takes what a pass leaves out. */
interface KeyTable {
    int size();

    /** Puts each selected row's group into an array. */
    void assign(Selection selection, int[] groups);

    /** Returns the number here of a group of another worker's table. */
    int adopt(KeyTable other, int group);

    @Nullable
    Object value(int group, int key);

    long heapBytes();
}
