package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.group.DenseNumbering;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupNumbering;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.group.SortableGroups;
import io.cubeforest.internal.group.SortedValues;
import io.cubeforest.rollup.ReadHints;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The groups of one pass over a forest. */
final class GroupTotals extends Passes.Result implements SortableGroups {
    private static final SortedValues[] UNSORTED = {};
    private static final double[] UNITS =
            DoubleStream.iterate(1, unit -> unit * 10).limit(19).toArray();

    private final GroupColumn[] columns;
    private final List<Measure> measures;
    private final ReadHints hints;
    private final GroupNumbering numbering;
    private final Cells sums;
    private final int[] cells;
    private final boolean whole;
    private SortedValues[] values = UNSORTED;

    /** Once sorted: the place of each group in {@link #cells}. */
    private int @Nullable [] order;

    /**
     * Takes the sums of a pass.
     *
     * @param cells those of the sums that are groups
     * @param whole whether the roll-up has no other pass
     */
    GroupTotals(
            GroupColumn[] columns,
            List<Measure> measures,
            ReadHints hints,
            GroupNumbering numbering,
            Cells sums,
            int[] cells,
            boolean whole) {
        this.columns = columns;
        this.measures = measures;
        this.hints = hints;
        this.numbering = numbering;
        this.sums = sums;
        this.cells = cells;
        this.whole = whole;
    }

    @Override
    public boolean sort() {
        if (!whole || isSorted()) {
            return whole;
        }
        int[] places = new int[cells.length];
        Arrays.setAll(places, place -> place);
        long[] codes = new long[cells.length];
        values = new SortedValues[columns.length];
        for (int column = columns.length - 1; column >= 0; column--) {
            for (int place = 0; place < cells.length; place++) {
                codes[place] = numbering.code(cells[place], column);
            }
            values[column] = new SortedValues(columns[column], codes);
            places = values[column].sort(places);
        }
        order = places;
        return true;
    }

    private boolean isSorted() {
        for (GroupColumn column : columns) {
            if (!column.isOrdered()) {
                return false;
            }
        }
        return numbering instanceof DenseNumbering;
    }

    @Override
    public int size() {
        return cells.length;
    }

    Cells sums() {
        return sums;
    }

    /** Returns a group's cell in the {@link #sums}. */
    int cell(int group) {
        return cells[place(group)];
    }

    /** Returns each group's cell, once it has checked that a range of them may be read. */
    private int[] orderedCells(int from, int to) {
        if (from < to) {
            checked(to - 1);
        }
        return order == null
                ? cells
                : Arrays.stream(order).map(place -> cells[place]).toArray();
    }

    private int place(int group) {
        return order == null ? checked(group) : order[checked(group)];
    }

    @Override
    public @Nullable Object value(int group, int level) {
        return order == null
                ? columns[level].value(numbering.code(cell(group), level))
                : values[level].value(place(group));
    }

    @Override
    public void valueHashes(int level, int from, int to, int[] hashes) {
        int[] ordered = orderedCells(from, to);
        for (int group = from; group < to; group++) {
            hashes[group - from] = numbering.code(ordered[group], level);
        }
        columns[level].replaceByValueHashes(hashes, to - from);
    }

    @Override
    public long count(int group) {
        return sums.count(cell(group));
    }

    @Override
    public long count(int group, int measure) {
        return sums.count(cell(group), measures.get(measure));
    }

    @Override
    public @Nullable BigDecimal sum(int group, int measure) {
        return sums.sum(cell(group), measures.get(measure));
    }

    @Override
    public void approximateSums(int measure, int from, int to, double[] approximate) {
        Measure summed = measures.get(measure);
        sums.approximateSums(orderedCells(from, to), from, to, summed, UNITS[summed.scale()], approximate);
    }

    @Override
    public @Nullable BigDecimal min(int group, int measure) {
        return sums.min(
                cell(group),
                keeping(measures.get(measure), measures.get(measure).keepsMin(), "min"));
    }

    @Override
    public @Nullable BigDecimal max(int group, int measure) {
        return sums.max(
                cell(group),
                keeping(measures.get(measure), measures.get(measure).keepsMax(), "max"));
    }

    private Measure keeping(Measure measure, boolean kept, String aggregate) {
        if (hints.minima().isEmpty() && hints.maxima().isEmpty()) {
            // Routes may then have been subtracted, which spoils the extremes.
            throw new IllegalStateException("the hints said that no " + aggregate + " would be read");
        } else if (!kept) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "the cube does not keep the %s of '%s'; add it to the measure's aggregates and rebuild"
                            .formatted(aggregate, measure));
        }
        return measure;
    }
}
