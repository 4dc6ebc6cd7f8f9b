package io.cubeforest.internal.group;

/** Has a number for every possible tuple, whether or not it occurs, so that finding a group reads no memory. */
public final class DenseNumbering implements GroupNumbering {
    private static final int UNUSED_MIN = 256;
    private static final int TUPLES_PER_ENTRY = 4;

    /** What one more in each column adds to a group's number. */
    private final int[] strides;

    private final int size;

    public DenseNumbering(GroupColumn[] columns) {
        this.strides = new int[columns.length];
        int tuples = 1;
        for (int column = columns.length - 1; column >= 0; column--) {
            strides[column] = tuples;
            tuples *= columns[column].codes();
        }
        this.size = tuples;
    }

    /** Tells whether the possible tuples fit, and are few enough to be worth a cell each. */
    public static boolean suits(GroupColumn[] columns, double expectedEntries, int groupsMax) {
        return GroupColumn.tuples(columns) <= Math.min(groupsMax, UNUSED_MIN + TUPLES_PER_ENTRY * expectedEntries);
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public int code(int group, int column) {
        int rest = column == 0 ? group - 1 : (group - 1) % strides[column - 1];
        return strides[column] == 1 ? rest : rest / strides[column];
    }

    @Override
    public int group(int[] codes) {
        int group = 1;
        for (int column = 0; column < strides.length; column++) {
            group += codes[column] * strides[column];
        }
        return group;
    }

    @Override
    public void groups(int[] codes, int column, long[] varying, int count, int[] groups, int at) {
        codes[column] = 0;
        int first = group(codes);
        int stride = strides[column];
        for (int i = 0; i < count; i++) {
            groups[at + i] = first + stride * (int) varying[i];
        }
    }
}
