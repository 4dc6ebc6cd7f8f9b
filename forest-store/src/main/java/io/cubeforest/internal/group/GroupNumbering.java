package io.cubeforest.internal.group;

/** Numbers the groups of one pass from 1, by their tuples of codes. */
public sealed interface GroupNumbering permits GroupTable, DenseNumbering {
    /** Returns the greatest number in use. */
    int size();

    int code(int group, int column);

    int group(int[] codes);

    /** Finds the groups of tuples that differ in one column only. */
    void groups(int[] codes, int column, long[] varying, int count, int[] groups, int at);
}
