package io.cubeforest.internal.derive;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Turns each entry of a derivation's source node into one row, which stands for all of that entry's events. */
public final class RowReader {
    private final Forest forest;
    private final Derivation derivation;
    private final BatchColumns rows;
    private final Runnable afterRow;
    private final Node[] path;
    private final int[] keys;
    private final int[] depths;
    private final IntUnaryOperator[] readers;
    private final int[] hours;
    private final Cells cell;

    /** {@code afterRow} runs after each row that is added, and may empty the rows. */
    public RowReader(Forest forest, Derivation derivation, BatchColumns rows, Runnable afterRow) {
        this.forest = forest;
        this.derivation = derivation;
        this.rows = rows;
        this.afterRow = afterRow;
        this.path = new Node[derivation.source().path().size() + 1];
        for (Node node = derivation.source(); node != null; node = node.parent()) {
            path[node.path().size()] = node;
        }
        this.keys = new int[path.length];
        this.depths = new int[derivation.levels().size()];
        this.readers = new IntUnaryOperator[depths.length];
        for (int i = 0; i < depths.length; i++) {
            Level stored = derivation.levels().get(i);
            while ((path[depths[i]].determinedMask() >>> stored.index() & 1) == 0) {
                depths[i]++;
            }
            Level keyed = path[depths[i]].level();
            readers[i] = stored.unit() == null ? forest.ancestors(keyed, stored) : forest.timeMembers(keyed)::start;
        }
        this.hours = new int[derivation.cube().dimensions().size()];
        this.cell = new Cells(forest.layout());
    }

    public void read(Segment segment) {
        walk(Arrays.stream(path).map(node -> new RunCursor(segment.run(node))).toArray(RunCursor[]::new), 0, 0, 1);
    }

    private void walk(RunCursor[] cursors, int depth, long from, long to) {
        RunCursor cursor = cursors[depth];
        for (long entry = from; entry < to; entry++) {
            keys[depth] = cursor.key(entry);
            if (depth + 1 < path.length) {
                int child = path[depth + 1].childIndex();
                walk(cursors, depth + 1, cursor.childStart(child, entry), cursor.childEnd(child, entry));
            } else {
                cell.clear();
                cursor.readCells(entry, 1, cell, forest.layout());
                addRow();
            }
        }
    }

    private void addRow() {
        Arrays.fill(hours, 0);
        for (Level level : derivation.cube().levels()) {
            int i = level.index();
            int found = readers[i].applyAsInt(keys[depths[i]]);
            if (level.unit() == null) {
                byte[] value = forest.members(derivation.levels().get(i)).value(found);
                rows.values(level).setEncoded(value, 0, value.length);
            } else {
                // The events lie in all these members at once, and so does the latest of the members' starts.
                hours[level.dimensionIndex()] = Math.max(hours[level.dimensionIndex()], found);
                rows.setHour(level.dimensionIndex(), hours[level.dimensionIndex()]);
            }
        }
        rows.addKeys();
        rows.cells().addCopy(cell, 0, derivation.measures());
        afterRow.run();
    }
}
