package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses the cells of a pass that are worth handing over. Cell 0 is no group's. */
final class GroupSelection {
    private final Cells sums;
    private final CellLayout layout;
    private final boolean signed;
    private int[] cells;
    private int size;

    GroupSelection(Cells sums, CellLayout layout) {
        this.sums = sums;
        this.layout = layout;
        this.signed = layout.isSigned();
        this.cells = new int[Math.min(sums.size() - 1, 256)];
    }

    int[] all() {
        return IntStream.range(1, sums.size()).toArray();
    }

    /** Returns the cells that have events, or that could not be any events' sum. */
    int[] occupied() {
        if (!signed) {
            // Empty cells come in no pattern, so a branch on each would cost more than all the rest.
            long[] counts = sums.column(CellLayout.COUNT);
            int[] found = new int[sums.size() - 1];
            int next = 0;
            for (int cell = 1; cell <= found.length; cell++) {
                found[next] = cell;
                next += (int) ((counts[cell] | -counts[cell]) >>> 63);
            }
            return next == found.length ? found : Arrays.copyOf(found, next);
        }
        for (int cell = 1; cell < sums.size(); cell++) {
            if (isOccupied(cell)) {
                add(cell);
            }
        }
        return size == cells.length ? cells : Arrays.copyOf(cells, size);
    }

    /** Returns those of them that may be among the greatest by a measure's sum, or by the count if that is null. */
    int[] leading(int limit, @Nullable Measure measure) {
        boolean rare = sums.columnsInUse() > layout.commonColumns();
        if (rare && measure != null && hasCarries(layout.carries(measure))) {
            return occupied();
        }
        long[] keys = sums.column(measure == null ? CellLayout.COUNT : layout.sum(measure));
        boolean allRanked = !rare && !signed;
        PriorityQueue<Long> best = new PriorityQueue<>();
        long threshold = Long.MIN_VALUE;
        for (int cell = 1, end = sums.size(); cell < end; cell++) {
            long key = keys[cell];
            if ((key < threshold && (allRanked || isRanked(cell, measure))) || !isOccupied(cell)) {
                continue;
            }
            add(cell);
            if (key > threshold && isRanked(cell, measure)) {
                best.add(key);
                if (best.size() > limit) {
                    best.remove();
                }
                threshold = best.size() == limit && limit > 0 ? best.element() : threshold;
            }
        }
        long least = threshold;
        return Arrays.stream(cells, 0, size)
                .filter(cell -> keys[cell] >= least || !isRanked(cell, measure))
                .toArray();
    }

    private boolean hasCarries(int column) {
        return Arrays.stream(sums.column(column), 0, sums.size()).anyMatch(carries -> carries != 0);
    }

    private boolean isOccupied(int cell) {
        return sums.count(cell) != 0 || (signed && !sums.isPossible(cell));
    }

    /** A null has no place in the order, and an impossible sum has to be seen to be refused. */
    private boolean isRanked(int cell, @Nullable Measure measure) {
        return (measure == null || sums.count(cell, measure) > 0) && (!signed || sums.isPossible(cell));
    }

    private void add(int cell) {
        if (size == cells.length) {
            cells = Arrays.copyOf(cells, Math.min(sums.size() - 1, 4 * size));
        }
        cells[size++] = cell;
    }
}
