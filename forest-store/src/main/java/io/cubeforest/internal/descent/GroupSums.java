package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.group.GroupNumbering;
import io.cubeforest.internal.segment.RunCursor;
import java.util.Arrays;
import java.util.List;

/** Adds up the entries of one pass by group. They are gathered first, and added a column at a time. */
final class GroupSums {
    /** The most entries in one {@link #gather}. */
    static final int GATHER_MAX = 512;

    private final CellLayout layout;
    private final GroupNumbering numbering;
    private final Cells sums;
    private final Cells gathered;
    private int[] targets;

    /** {@code measures} are distinct. */
    GroupSums(CellLayout layout, List<Measure> measures, GroupNumbering numbering, double expectedEntries) {
        this.targets = new int[(int) Math.min(2 * GATHER_MAX, expectedEntries + 8)];
        this.layout = layout;
        this.numbering = numbering;
        this.sums = new Cells(layout, measures);
        this.gathered = new Cells(layout, measures);
        gathered.reserve(targets.length);
    }

    GroupNumbering numbering() {
        return numbering;
    }

    /** Reads entries, and returns the place in {@link #targets} at which the caller must put their groups. */
    int gather(RunCursor cursor, long from, int count, boolean subtracting) {
        if (gathered.size() >= GATHER_MAX) {
            addUp();
        }
        int at = gathered.size();
        if (at + count > targets.length) {
            targets = Arrays.copyOf(targets, Math.max(at + count, 2 * targets.length));
        }
        cursor.readCells(from, count, gathered, layout);
        for (int cell = at; subtracting && cell < at + count; cell++) {
            gathered.negate(cell);
        }
        return at;
    }

    int[] targets() {
        return targets;
    }

    /** Adds what has been gathered, and returns the sums, in which a group's cell is its number. */
    Cells addUp() {
        sums.extendEmpty(numbering.size() + 1);
        sums.fold(gathered, targets);
        gathered.clear();
        return sums;
    }
}
