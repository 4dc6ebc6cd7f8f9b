package io.cubeforest.internal.merge;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.EventWriter;
import io.cubeforest.internal.segment.Segment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Merges the sorted events of several segments, holding one block of each. */
final class EventMerger {
    private final EventWriter out;
    private final int columns;
    private final int[] sortColumns;
    private final Runnable checkpoint;

    /** Where each row of the next output block comes from. Rows before {@link #copied} are in that block already. */
    private final int[] sourceOfRow = new int[EventLayout.BLOCK_ROWS];

    private final int[] rowInSource = new int[EventLayout.BLOCK_ROWS];
    private final List<Source> sources = new ArrayList<>();
    private int size;
    private int copied;

    private final class Source implements Comparable<Source> {
        final int number = sources.size();
        final Segment segment;
        final EventCursor cursor;
        final long[][] keys = new long[sortColumns.length][];
        int block = -1;
        int row;

        Source(Segment segment, EventLayout layout) {
            this.segment = segment;
            this.cursor = new EventCursor(layout);
        }

        boolean nextBlock() {
            if (++block == segment.eventBlocks()) {
                return false;
            }
            cursor.open(segment, block);
            Arrays.setAll(keys, key -> cursor.column(sortColumns[key]));
            row = 0;
            return true;
        }

        @Override
        public int compareTo(Source other) {
            for (int key = 0; key < keys.length; key++) {
                long difference = keys[key][row] - other.keys[key][other.row];
                if (difference != 0) {
                    return Long.signum(difference);
                }
            }
            return number - other.number;
        }
    }

    private EventMerger(EventLayout layout, EventWriter out, Runnable checkpoint) {
        this.out = out;
        this.columns = layout.columns();
        this.sortColumns = layout.sortColumns();
        this.checkpoint = checkpoint;
    }

    static void merge(EventLayout layout, List<Segment> inputs, EventWriter out, Runnable checkpoint)
            throws IOException {
        new EventMerger(layout, out, checkpoint).run(layout, inputs);
    }

    private void run(EventLayout layout, List<Segment> inputs) throws IOException {
        PriorityQueue<Source> waiting = new PriorityQueue<>();
        for (Segment input : inputs) {
            Source source = new Source(input, layout);
            sources.add(source);
            if (source.nextBlock()) {
                waiting.add(source);
            }
        }
        while (!waiting.isEmpty()) {
            Source least = waiting.remove();
            if (takeUpTo(least, waiting.peek())) {
                waiting.add(least);
            }
        }
        if (size > 0) {
            writeBlock();
        }
    }

    /** Takes a source's rows until another's come first, and returns whether it has more. */
    private boolean takeUpTo(Source source, @Nullable Source rival) throws IOException {
        do {
            sourceOfRow[size] = source.number;
            rowInSource[size++] = source.row++;
            if (size == EventLayout.BLOCK_ROWS) {
                writeBlock();
            }
            if (source.row == source.cursor.rows()) {
                copyTaken();
                if (!source.nextBlock()) {
                    return false;
                }
            }
        } while (rival == null || source.compareTo(rival) < 0);
        return true;
    }

    private void copyTaken() {
        long[][] values = new long[sources.size()][];
        for (int column = 0; column < columns; column++) {
            for (Source source : sources) {
                values[source.number] = source.cursor.column(column);
            }
            long[] into = out.column(column);
            for (int row = copied; row < size; row++) {
                into[row] = values[sourceOfRow[row]][rowInSource[row]];
            }
        }
        copied = size;
    }

    private void writeBlock() throws IOException {
        checkpoint.run();
        copyTaken();
        out.writeBlock(size);
        size = 0;
        copied = 0;
    }
}
