package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.segment.RunCursor;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The groups of one pass. Entries are gathered first and added up a column at a time. */
final class GroupTotals extends Passes.Result {
    /** The most entries in one {@link #gather}. */
    static final int GATHER_MAX = 512;

    private final CellLayout layout;
    private final GroupColumn[] columns;
    private final List<Measure> measures;
    private final GroupTable table;
    private final Cells sums;
    private final Cells gathered;
    private int[] targets = new int[16];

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

    @Override
    public int size() {
        return table.size();
    }

    /** Returns the sums, in which a group is the cell after its number. */
    Cells sums() {
        return sums;
    }

    private int cell(int group) {
        return checked(group) + 1;
    }

    @Override
    public @Nullable Object value(int group, int level) {
        return columns[level].value(table.code(cell(group), level));
    }

    @Override
    public int valueHash(int group, int level) {
        return columns[level].valueHash(table.code(cell(group), level));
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
