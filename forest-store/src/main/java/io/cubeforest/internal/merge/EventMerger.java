package io.cubeforest.internal.merge;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.EventWriter;
import io.cubeforest.internal.segment.RemovedEvents;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.StoredEvents;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.internal.values.ValueTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Merges the sorted events of several segments, less those that any of them removes. The sort keys alone decide where each row of a block comes from, and the
 * columns then follow one at a time, so memory does not grow with the cube's width.
 */
final class EventMerger implements EventWriter.Rows {
    private final int[] sortColumns;
    private final int sequenceColumn;
    private final @Nullable LongPredicate removed;
    private final Source[] sources;
    private final List<Piece> pieces = new ArrayList<>();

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

    /** The rows of one stored block that the next block takes. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Piece(StoredEvents events, int block, int[] rows) {}

    private final class Source {
        final int number;
        final StoredEvents events;
        final long[][] keys = new long[EventLayout.SORT_DIMENSIONS_MAX][EventLayout.BLOCK_ROWS];

        final long[] sequences = new long[EventLayout.BLOCK_ROWS];

        /** The next row. */
        long next;

        /** The rows that the next block takes. */
        final long[] takenRows = new long[EventLayout.BLOCK_ROWS];

        int takenCount;

        Source(int number, StoredEvents events) {
            this.number = number;
            this.events = events;
        }

        /** Moves on to the first row from the next that has not been removed. */
        void readNextKeys() {
            int row;
            for (; ; next++) {
                row = (int) next & (EventLayout.BLOCK_ROWS - 1);
                if (next == events.rows()) {
                    majors[number] = Long.MAX_VALUE;
                    return;
                } else if (row == 0) {
                    cursor.open(events, (int) (next >>> EventLayout.BLOCK_BITS));
                    for (int key = 0; key < sortColumns.length; key++) {
                        cursor.read(sortColumns[key], 0, cursor.rows(), keys[key], 0);
                    }
                    if (removed != null) {
                        cursor.read(sequenceColumn, 0, cursor.rows(), sequences, 0);
                    }
                }
                if (removed == null || !removed.test(sequences[row])) {
                    break;
                }
            }
            majors[number] = keys[0][row] << 31 | keys[1][row];
            minors[number] = keys[2][row] << 31 | number;
        }
    }

    private EventMerger(EventLayout layout, List<Segment> inputs) {
        this.sortColumns = layout.sortColumns();
        this.sequenceColumn = layout.tag(Tag.SEQUENCE);
        RemovedEvents removals = new RemovedEvents(inputs);
        this.removed = removals.isEmpty() ? null : removals.test(Integer.MAX_VALUE);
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
        Arrays.stream(sources).forEach(source -> source.takenCount = 0);
        int winner = losers[0];
        for (size = 0; size < EventLayout.BLOCK_ROWS && majors[winner] != Long.MAX_VALUE; size++) {
            origins[size] = winner;
            Source source = sources[winner];
            source.takenRows[source.takenCount++] = source.next++;
            source.readNextKeys();
            for (int node = (winner + sources.length) >>> 1; node > 0; node >>>= 1) {
                int exchange = (winner ^ losers[node]) & precedes(losers[node], winner);
                losers[node] ^= exchange;
                winner ^= exchange;
            }
        }
        losers[0] = winner;
        int[] next = new int[sources.length];
        for (int source = 1; source < next.length; source++) {
            next[source] = next[source - 1] + sources[source - 1].takenCount;
        }
        for (int row = 0; row < size; row++) {
            origins[row] = next[origins[row]]++;
        }
        pieces.clear();
        Arrays.stream(sources).forEach(this::addPieces);
        return size > 0;
    }

    private void addPieces(Source source) {
        for (int from = 0, to = 0; from < source.takenCount; from = to) {
            long block = source.takenRows[from] >>> EventLayout.BLOCK_BITS;
            while (to < source.takenCount && source.takenRows[to] >>> EventLayout.BLOCK_BITS == block) {
                to++;
            }
            int[] rows = new int[to - from];
            for (int i = 0; i < rows.length; i++) {
                rows[i] = (int) source.takenRows[from + i] & (EventLayout.BLOCK_ROWS - 1);
            }
            pieces.add(new Piece(source.events, (int) block, rows));
        }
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
        for (Piece piece : pieces) {
            int count = piece.rows.length;
            cursor.open(piece.events, piece.block);
            if (piece.rows[count - 1] - piece.rows[0] == count - 1) {
                cursor.read(column, piece.rows[0], count, taken, at);
            } else {
                cursor.read(column, piece.rows, count, into);
                System.arraycopy(into, 0, taken, at, count);
            }
            recoding.apply(at, count);
            at += count;
        }
        for (int row = 0; row < size; row++) {
            into[row] = taken[origins[row]];
        }
    }
}
