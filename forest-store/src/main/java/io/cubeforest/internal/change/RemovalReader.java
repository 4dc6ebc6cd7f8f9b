package io.cubeforest.internal.change;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import java.util.Arrays;
import java.util.List;

/** Turns stored events into rows that subtract them. Their members keep their ids, so no dictionary is read. */
final class RemovalReader {
    private final Forest forest;
    private final EventLayout layout;
    private final BatchColumns rows;
    private final EventCursor block = new EventCursor();
    private final int[] blockRows = new int[EventLayout.BLOCK_ROWS];
    private final long[] column = new long[EventLayout.BLOCK_ROWS];
    private final long[][] values;
    private final long[][] nulls;

    /** The rows must be empty. */
    RemovalReader(Forest forest, BatchColumns rows) {
        this.forest = forest;
        this.layout = forest.eventLayout();
        this.rows = rows;
        this.values = new long[forest.cube().measures().size()][];
        this.nulls = new long[values.length][];
    }

    /** Takes events in the order in which they are stored. */
    void read(List<KeyLookup.Match> events) {
        int most = Math.min(events.size(), EventLayout.BLOCK_ROWS);
        Arrays.setAll(values, measure -> new long[most]);
        Arrays.setAll(nulls, measure -> new long[most]);
        rows.addByIds(events.size());
        for (int from = 0, count; from < events.size(); from += count) {
            KeyLookup.Match first = events.get(from);
            long number = first.row() >>> EventLayout.BLOCK_BITS;
            for (count = 0; from + count < events.size(); count++) {
                KeyLookup.Match event = events.get(from + count);
                if (event.events() != first.events() || event.row() >>> EventLayout.BLOCK_BITS != number) {
                    break;
                }
                blockRows[count] = (int) event.row() & (EventLayout.BLOCK_ROWS - 1);
                rows.resolved().removeBy(from + count, event.sequence());
            }
            block.open(first.events(), (int) number);
            readKeys(from, count);
            readMeasures(count);
        }
    }

    private void readKeys(int at, int count) {
        for (Level level : layout.keyLevels()) {
            block.read(layout.key(level), blockRows, count, column);
            boolean isTime = level.unit() != null;
            int[] keys = isTime ? rows.hours(level.dimensionIndex()) : rows.ids(level);
            for (int i = 0; i < count; i++) {
                keys[at + i] = isTime ? forest.timeMembers(level).start((int) column[i]) : (int) column[i];
            }
        }
    }

    private void readMeasures(int count) {
        for (Measure measure : forest.cube().measures()) {
            block.read(layout.value(measure), blockRows, count, values[measure.index()]);
            block.read(EventLayout.isNull(layout.value(measure)), blockRows, count, nulls[measure.index()]);
        }
        long[] event = new long[values.length];
        boolean[] present = new boolean[values.length];
        for (int i = 0; i < count; i++) {
            for (int measure = 0; measure < event.length; measure++) {
                event[measure] = values[measure][i];
                present[measure] = nulls[measure][i] == 0;
            }
            rows.cells().addEvent(event, present);
            rows.cells().negate(rows.cells().size() - 1);
        }
    }
}
