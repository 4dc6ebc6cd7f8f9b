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

/** Turns each entry of a node into a row, which stands for all of its events. */
final class EntryRows {
    private final Forest forest;
    private final Derivation derivation;
    private final BatchColumns rows;
    private final Runnable afterRow;
    private final Node[] path;
    private final int[] keys;
    private final int[] firstKeys;
    private final int[] depths;
    private final IntUnaryOperator[] readers;
    private final int[] hours;
    private final Cells cells;
    private boolean removing;

    EntryRows(Forest forest, Derivation derivation, Node source, BatchColumns rows, Runnable afterRow) {
        this.forest = forest;
        this.derivation = derivation;
        this.rows = rows;
        this.afterRow = afterRow;
        this.path = new Node[source.path().size() + 1];
        for (Node node = source; node != null; node = node.parent()) {
            path[node.path().size()] = node;
        }
        this.keys = new int[path.length];
        this.firstKeys = new int[path.length];
        Arrays.setAll(
                firstKeys,
                depth -> depth == 0 ? 0 : forest.firstRetainedKey(source.path().get(depth - 1)));
        this.depths = new int[derivation.levels().size()];
        this.readers = new IntUnaryOperator[depths.length];
        for (int i = 0; i < depths.length; i++) {
            Level stored = derivation.levels().get(i).level();
            if (stored != null) {
                Level key = source.path().stream()
                        .filter(level -> level.determines(stored))
                        .findFirst()
                        .orElseThrow();
                depths[i] = source.path().indexOf(key) + 1;
                readers[i] = stored.unit() == null ? forest.ancestors(key, stored) : forest.timeMembers(key)::start;
            }
        }
        this.hours = new int[derivation.cube().dimensions().size()];
        this.cells = new Cells(forest.layout());
    }

    /** Reads the entries as they are, or else as their removal. */
    void read(Segment segment, boolean asRemoval) {
        removing = asRemoval;
        if (segment.hasEntries()) {
            walk(
                    Arrays.stream(path)
                            .map(node -> new RunCursor(segment.run(node)))
                            .toArray(RunCursor[]::new),
                    0,
                    0,
                    1);
        }
    }

    private void walk(RunCursor[] cursors, int depth, long from, long to) {
        RunCursor cursor = cursors[depth];
        for (long entry = from; entry < to; entry++) {
            keys[depth] = cursor.key(entry);
            if (keys[depth] < firstKeys[depth]) {
                continue; // It has expired.
            }
            if (depth + 1 < path.length) {
                int child = path[depth + 1].childIndex();
                walk(cursors, depth + 1, cursor.childStart(child, entry), cursor.childEnd(child, entry));
            } else {
                cells.clear();
                cursor.readCells(entry, 1, cells, forest.layout());
                if (!cells.isCancelled(0)) {
                    addRow();
                }
            }
        }
    }

    private void addRow() {
        Arrays.fill(hours, 0);
        for (Level level : derivation.cube().levels()) {
            int i = level.index();
            Level stored = derivation.levels().get(i).level();
            if (stored == null) {
                continue;
            }
            int found = readers[i].applyAsInt(keys[depths[i]]);
            if (level.unit() == null) {
                byte[] value = forest.members(stored).value(found);
                rows.values(level).setEncoded(value, 0, value.length);
            } else {
                // The events lie in all these members at once, and so does the latest of the members' starts.
                hours[level.dimensionIndex()] = Math.max(hours[level.dimensionIndex()], found);
                rows.setHour(level.dimensionIndex(), hours[level.dimensionIndex()]);
            }
        }
        rows.addKeys();
        rows.cells().addCopy(cells, 0, derivation.measures());
        if (removing) {
            rows.cells().negate(rows.size() - 1);
        }
        afterRow.run();
    }
}
