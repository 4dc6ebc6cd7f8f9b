package io.cubeforest.internal.derive;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Turns each stored event into a row, or else each entry of the source node, which stands for all of its events. */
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
    private final Cells cells;

    /** {@code afterRow} runs after each row that is added, and may empty the rows. */
    public RowReader(Forest forest, Derivation derivation, BatchColumns rows, Runnable afterRow) {
        this.forest = forest;
        this.derivation = derivation;
        this.rows = rows;
        this.afterRow = afterRow;
        Node source = derivation.source();
        this.path = new Node[source == null ? 0 : source.path().size() + 1];
        for (Node node = source; node != null; node = node.parent()) {
            path[node.path().size()] = node;
        }
        List<Level> keyed = source == null
                ? forest.cube().dimensions().stream().map(Dimension::finest).toList()
                : source.path();
        this.keys = new int[keyed.size() + 1];
        this.depths = new int[derivation.levels().size()];
        this.readers = new IntUnaryOperator[depths.length];
        for (int i = 0; i < depths.length; i++) {
            Level stored = derivation.levels().get(i);
            if (stored != null) {
                Level key = keyed.stream()
                        .filter(level -> level.determines(stored))
                        .findFirst()
                        .orElseThrow();
                depths[i] = keyed.indexOf(key) + 1;
                readers[i] = stored.unit() == null ? forest.ancestors(key, stored) : forest.timeMembers(key)::start;
            }
        }
        this.hours = new int[derivation.cube().dimensions().size()];
        this.cells = new Cells(forest.layout());
    }

    public void read(Segment segment) {
        if (path.length > 0) {
            walk(
                    Arrays.stream(path)
                            .map(node -> new RunCursor(segment.run(node)))
                            .toArray(RunCursor[]::new),
                    0,
                    0,
                    1);
            return;
        }
        EventLayout layout = new EventLayout(forest.cube());
        EventCursor cursor = new EventCursor(layout);
        int[] all = IntStream.range(0, EventLayout.BLOCK_ROWS).toArray();
        for (int block = 0; block < segment.eventBlocks(); block++) {
            cursor.open(segment, block);
            cursor.readCells(all, cursor.rows(), forest.cube().measures(), cells, forest.layout());
            for (int row = 0; row < cursor.rows(); row++) {
                for (Dimension dimension : forest.cube().dimensions()) {
                    keys[dimension.index() + 1] = (int) cursor.column(layout.member(dimension))[row];
                }
                addRow(row);
            }
        }
    }

    private void walk(RunCursor[] cursors, int depth, long from, long to) {
        RunCursor cursor = cursors[depth];
        for (long entry = from; entry < to; entry++) {
            keys[depth] = cursor.key(entry);
            if (depth + 1 < path.length) {
                int child = path[depth + 1].childIndex();
                walk(cursors, depth + 1, cursor.childStart(child, entry), cursor.childEnd(child, entry));
            } else {
                cells.clear();
                cursor.readCells(entry, 1, cells, forest.layout());
                addRow(0);
            }
        }
    }

    private void addRow(int cell) {
        Arrays.fill(hours, 0);
        for (Level level : derivation.cube().levels()) {
            int i = level.index();
            Level stored = derivation.levels().get(i);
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
        rows.cells().addCopy(cells, cell, derivation.measures());
        afterRow.run();
    }
}
