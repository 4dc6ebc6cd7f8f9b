package io.cubeforest.internal.merge;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.EventWriter;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.StoredEvents;
import io.cubeforest.internal.values.ValueTable;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Merges the sorted events of several segments. The sort keys alone decide where each row of a block comes from, and the
 * columns then follow one at a time, so memory does not grow with the cube's width.
 */
final class EventMerger implements EventWriter.Rows {
    private final int[] sortColumns;
    private final Source[] sources;

    /** For each row of the next block: its source, and then its place among the rows taken, with the sources end to end. */
    private final int[] origins = new int[EventLayout.BLOCK_ROWS];

    private final long[] taken = new long[EventLayout.BLOCK_ROWS];
    private final int[] textNumbers = new int[EventLayout.BLOCK_ROWS];
    private final EventCursor cursor = new EventCursor();

    /** A tournament tree: the source with the least row, and then the loser of each match. */
    private final int[] losers;

    /** Each source's next sort keys: the first two, and the third above the source's number. */
    private final long[] majors;

    private final long[] minors;
    private int size;

    private final class Source {
        final int number;
        final StoredEvents events;
        final long[][] keys = new long[EventLayout.SORT_DIMENSIONS_MAX][EventLayout.BLOCK_ROWS];

        /** The rows that the next block takes. */
        long from;

        long to;

        Source(int number, StoredEvents events) {
            this.number = number;
            this.events = events;
        }

        void readNextKeys() {
            int row = (int) to & (EventLayout.BLOCK_ROWS - 1);
            if (to == events.rows()) {
                majors[number] = Long.MAX_VALUE;
                return;
            } else if (row == 0) {
                cursor.open(events, (int) (to >>> EventLayout.BLOCK_BITS));
                for (int key = 0; key < sortColumns.length; key++) {
                    cursor.read(sortColumns[key], 0, cursor.rows(), keys[key], 0);
                }
            }
            majors[number] = keys[0][row] << 31 | keys[1][row];
            minors[number] = keys[2][row] << 31 | number;
        }
    }

    private EventMerger(EventLayout layout, List<Segment> inputs) {
        this.sortColumns = layout.sortColumns();
        this.losers = new int[inputs.size()];
        this.majors = new long[inputs.size()];
        this.minors = new long[inputs.size()];
        this.sources = new Source[inputs.size()];
        Arrays.setAll(sources, number -> new Source(number, inputs.get(number).storedEvents()));
    }

    static void merge(EventLayout layout, List<Segment> inputs, EventWriter out, Runnable checkpoint)
            throws IOException {
        EventMerger merger = new EventMerger(layout, inputs);
        Arrays.stream(merger.sources).forEach(Source::readNextKeys);
        merger.losers[0] = merger.play(1);
        while (merger.takeBlock()) {
            checkpoint.run();
            out.writeBlock(merger.size, merger);
        }
    }

    /** Plays the matches under a node of the tree, whose leaves are the sources, and returns the winner. */
    private int play(int node) {
        if (node >= sources.length) {
            return node - sources.length;
        }
        int left = play(2 * node);
        int right = play(2 * node + 1);
        losers[node] = precedes(left, right) != 0 ? right : left;
        return left + right - losers[node];
    }

    /** Returns -1 if one source's next row comes before the other's, or else 0. Which it is cannot be predicted. */
    private int precedes(int one, int other) {
        return (int) ((majors[one] - majors[other] + ((minors[one] - minors[other]) >> 63)) >> 63);
    }

    private boolean takeBlock() {
        Arrays.stream(sources).forEach(source -> source.from = source.to);
        int winner = losers[0];
        for (size = 0; size < EventLayout.BLOCK_ROWS && majors[winner] != Long.MAX_VALUE; size++) {
            origins[size] = winner;
            sources[winner].to++;
            sources[winner].readNextKeys();
            for (int node = (winner + sources.length) >>> 1; node > 0; node >>>= 1) {
                int exchange = (winner ^ losers[node]) & precedes(losers[node], winner);
                losers[node] ^= exchange;
                winner ^= exchange;
            }
        }
        losers[0] = winner;
        int[] next = new int[sources.length];
        for (int source = 1; source < next.length; source++) {
            next[source] = next[source - 1] + (int) (sources[source - 1].to - sources[source - 1].from);
        }
        for (int row = 0; row < size; row++) {
            origins[row] = next[origins[row]]++;
        }
        return size > 0;
    }

    @Override
    public void read(int column, long[] into) {
        gather(column, into, (at, count) -> {});
    }

    @Override
    public void readTexts(int column, ValueTable texts, long[] into) {
        gather(column, into, (at, count) -> {
            Arrays.fill(textNumbers, 0, (int) cursor.greatest(column) + 1, -1);
            for (int i = at; i < at + count; i++) {
                int code = (int) taken[i];
                if (textNumbers[code] < 0) {
                    byte[] text = cursor.text(column, code);
                    textNumbers[code] = texts.number(text, 0, text.length);
                }
                taken[i] = textNumbers[code];
            }
        });
    }

    /** Changes the values that were just taken from the cursor's block. */
    private interface Recoding {
        void apply(int at, int count);
    }

    private void gather(int column, long[] into, Recoding recoding) {
        int at = 0;
        for (Source source : sources) {
            for (long row = source.from; row < source.to; ) {
                cursor.open(source.events, (int) (row >>> EventLayout.BLOCK_BITS));
                int first = (int) row & (EventLayout.BLOCK_ROWS - 1);
                int count = (int) Math.min(source.to - row, cursor.rows() - first);
                cursor.read(column, first, count, taken, at);
                recoding.apply(at, count);
                at += count;
                row += count;
            }
        }
        for (int row = 0; row < size; row++) {
            into[row] = taken[origins[row]];
        }
    }
}
