package io.cubeforest.internal.cells;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import java.util.List;

/**
 * Numbers the aggregate columns of a cube: the count, then each measure's sum, least and greatest, then each
 * measure's nulls and carries. Those last are nearly always zero, and come last so that a block can leave them off.
 */
public final class CellLayout {
    public static final int COUNT = 0;

    private final List<Measure> measures;
    private final int[] sums;
    private final int commonColumns;
    private final boolean signed;

    public CellLayout(Cube cube) {
        this.measures = cube.measures();
        this.sums = new int[measures.size()];
        int next = COUNT + 1;
        for (Measure measure : measures) {
            sums[measure.index()] = next;
            next += 1 + (measure.keepsMin() ? 1 : 0) + (measure.keepsMax() ? 1 : 0);
        }
        this.commonColumns = next;
        this.signed = cube.takesChanges();
    }

    /** Tells whether a cell may subtract events. Its least and greatest are then {@link MarkedExtremes}. */
    public boolean isSigned() {
        return signed;
    }

    boolean keepsExtremes() {
        return commonColumns > COUNT + 1 + sums.length;
    }

    public List<Measure> measures() {
        return measures;
    }

    public int columns() {
        return commonColumns + 2 * sums.length;
    }

    /** Returns the number of columns before the nulls and carries. */
    public int commonColumns() {
        return commonColumns;
    }

    /** Returns the column of the sum's low 64 bits, read as signed. */
    public int sum(Measure measure) {
        return sums[measure.index()];
    }

    public int min(Measure measure) {
        return sum(measure) + 1;
    }

    public int max(Measure measure) {
        return sum(measure) + (measure.keepsMin() ? 2 : 1);
    }

    /** Returns the column that counts the events in which the measure is null. */
    public int nulls(Measure measure) {
        return commonColumns + 2 * measure.index();
    }

    /** Returns the column of the multiples of 2^64 that the sum lacks. */
    public int carries(Measure measure) {
        return nulls(measure) + 1;
    }
}
