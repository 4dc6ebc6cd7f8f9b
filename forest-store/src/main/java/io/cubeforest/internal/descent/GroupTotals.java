package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.rollup.Groups;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The groups of one pass. Entries are gathered first and added up a column at a time. */
final class GroupTotals implements Groups {
    /** The most entries in one {@link #gather}. */
    static final int GATHER_MAX = 512;

    private final CellLayout layout;
    private final GroupColumn[] columns;
    private final List<Measure> measures;
    private final List<Measure> distinct;
    private final GroupTable table;
    private final Cells sums;
    private final Cells gathered;
    private int[] targets = new int[16];
    private boolean expired;

    /** {@code distinct} has each of the {@code measures} once. */
    GroupTotals(
            CellLayout layout,
            GroupColumn[] columns,
            List<Measure> measures,
            List<Measure> distinct,
            GroupTable table) {
        this.layout = layout;
        this.columns = columns;
        this.measures = measures;
        this.distinct = distinct;
        this.table = table;
        this.sums = new Cells(layout, distinct);
        this.gathered = new Cells(layout, distinct);
    }

    GroupTable table() {
        return table;
    }

    /** Reads entries, and returns the place in {@link #targets} at which the caller must put their groups. */
    int gather(RunCursor cursor, long from, int count) {
        if (gathered.size() >= GATHER_MAX) {
            addUp();
        }
        int at = gathered.size();
        if (at + count > targets.length) {
            targets = Arrays.copyOf(targets, Math.max(at + count, 2 * targets.length));
        }
        cursor.readCells(from, count, gathered, layout);
        return at;
    }

    int[] targets() {
        return targets;
    }

    void addUp() {
        sums.extendEmpty(table.size() + 1);
        sums.fold(gathered, targets);
        gathered.clear();
    }

    /** Adds some rows of a block of events, each to its group. */
    void addEvents(EventCursor block, int[] rows, int count, int[] groups) {
        block.readCells(rows, count, distinct, gathered, layout);
        sums.extendEmpty(table.size() + 1);
        sums.fold(gathered, groups);
        gathered.clear();
    }

    /** Adds the groups that another thread found in the same pass. */
    void addAll(GroupTotals other) {
        int[] groups = new int[other.size() + 1];
        int[] codes = new int[columns.length];
        for (int group = 1; group < groups.length; group++) {
            for (int column = 0; column < codes.length; column++) {
                codes[column] = other.table.code(group, column);
            }
            groups[group] = table.group(codes);
        }
        sums.extendEmpty(table.size() + 1);
        sums.fold(other.sums, groups);
    }

    /** Ends the use of these groups, whose values lie in files that may soon be unmapped. */
    void expire() {
        expired = true;
    }

    @Override
    public int size() {
        return table.size();
    }

    private int cell(int group) {
        if (expired) {
            throw new IllegalStateException("groups can be read only during the call that delivers them");
        }
        return Objects.checkIndex(group, size()) + 1;
    }

    @Override
    public @Nullable Object value(int group, int level) {
        return columns[level].value(table.code(cell(group), level));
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

    private static Measure keeping(Measure measure, boolean kept, String aggregate) {
        if (!kept) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "the cube does not keep the %s of '%s'; add it to the measure's aggregates and rebuild"
                            .formatted(aggregate, measure));
        }
        return measure;
    }
}
