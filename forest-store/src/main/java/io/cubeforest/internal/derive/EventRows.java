package io.cubeforest.internal.derive;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.KeyHash;
import io.cubeforest.internal.batch.RowHasher;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueColumn;
import java.time.Instant;
import java.util.Arrays;

/** Turns each stored event into a row. */
final class EventRows {
    private final Forest forest;
    private final EventLayout layout;
    private final Derivation derivation;
    private final BatchColumns rows;
    private final Runnable afterRow;
    private final EventCursor block = new EventCursor();
    private final int[] selected = new int[EventLayout.BLOCK_ROWS];
    private final RowHasher hasher;
    private final long[][] columns;
    private final int[] firstKeys;
    private final int[] hours;
    private final long[] values;
    private final boolean[] present;

    EventRows(Forest forest, Derivation derivation, BatchColumns rows, Runnable afterRow) {
        this.forest = forest;
        this.layout = forest.eventLayout();
        this.derivation = derivation;
        this.rows = rows;
        this.afterRow = afterRow;
        this.hasher = new RowHasher(derivation.cube());
        this.columns = new long[layout.columns()][EventLayout.BLOCK_ROWS];
        this.firstKeys =
                layout.keyLevels().stream().mapToInt(forest::firstRetainedKey).toArray();
        this.hours = new int[derivation.cube().dimensions().size()];
        this.values = new long[derivation.measures().size()];
        this.present = new boolean[values.length];
    }

    /** Reads the events whose tags pass a test, as they are or else as their removal. Without tags, all pass. */
    void read(Segment segment, TagTest wanted, boolean removing) {
        for (int number = 0; number < segment.storedEvents().blocks(); number++) {
            block.open(segment.storedEvents(), number);
            int count = block.rows();
            Arrays.setAll(selected, row -> row);
            if (forest.cube().takesChanges()) {
                long[] sequences = columns[layout.tag(Tag.SEQUENCE)];
                long[] partitions = columns[layout.tag(Tag.PARTITION)];
                block.read(layout.tag(Tag.SEQUENCE), 0, count, sequences, 0);
                block.read(layout.tag(Tag.PARTITION), 0, count, partitions, 0);
                count = 0;
                for (int row = 0; row < block.rows(); row++) {
                    selected[count] = row;
                    count += wanted.passes(sequences[row], (int) partitions[row]) ? 1 : 0;
                }
            }
            readSelected(count, removing);
        }
    }

    /** Chooses events by two of their {@link Tag}s. */
    interface TagTest {
        boolean passes(long sequence, int partition);
    }

    private void readSelected(int count, boolean removing) {
        for (int column = 0; column < columns.length && count > 0; column++) {
            if (layout.hasRows(column)
                    && (!removing || column < layout.firstTag() || column == layout.tag(Tag.SEQUENCE))) {
                block.read(column, selected, count, columns[column]);
            }
        }
        for (int row = 0; row < count; row++) {
            if (isRetained(row)) {
                addRow(row);
                if (removing) {
                    rows.cells().negate(rows.size() - 1);
                    rows.resolved().removeBy(rows.size() - 1, columns[layout.tag(Tag.SEQUENCE)][row]);
                } else if (forest.cube().takesChanges()) {
                    copyTags(row);
                }
                afterRow.run();
            }
        }
    }

    /** Where an event's own values are its key, they may have changed. */
    private void copyTags(int row) {
        for (Tag tag : Tag.ALL) {
            rows.resolved().setTag(rows.size() - 1, tag, columns[layout.tag(tag)][row]);
        }
        if (derivation.cube().source().key().isEmpty()) {
            KeyHash hash = hasher.hash(rows, rows.size() - 1);
            rows.resolved().setTag(rows.size() - 1, Tag.KEY_HIGH, hash.high());
            rows.resolved().setTag(rows.size() - 1, Tag.KEY_LOW, hash.low());
        }
    }

    private boolean isRetained(int row) {
        for (int column = 0; column < firstKeys.length; column++) {
            if (columns[column][row] < firstKeys[column]) {
                return false;
            }
        }
        return true;
    }

    private void addRow(int row) {
        Arrays.fill(hours, 0);
        for (Level level : derivation.cube().levels()) {
            Derivation.Origin origin = derivation.levels().get(level.index());
            if (level.unit() == null) {
                set(rows.values(level), encoded(origin, row));
            } else {
                // The event lies in all these members at once, and so does the latest of the members' starts.
                hours[level.dimensionIndex()] = Math.max(hours[level.dimensionIndex()], hour(origin, row));
                rows.setHour(level.dimensionIndex(), hours[level.dimensionIndex()]);
            }
        }
        for (Attribute attribute : derivation.cube().attributes()) {
            set(rows.values(attribute), encoded(derivation.attributes().get(attribute.index()), row));
        }
        for (int i = 0; i < values.length; i++) {
            Measure stored = derivation.measures().get(i);
            present[i] = stored != null && columns[EventLayout.isNull(layout.value(stored))][row] == 0;
            values[i] = stored == null ? 0 : columns[layout.value(stored)][row];
        }
        rows.addKeys();
        rows.cells().addEvent(values, present);
    }

    private static void set(ValueColumn column, byte[] encoded) {
        column.setEncoded(encoded, 0, encoded.length);
    }

    private byte[] encoded(Derivation.Origin origin, int row) {
        if (origin.level() != null) {
            return forest.members(origin.level()).value((int) columns[layout.key(origin.level())][row]);
        } else if (origin.attribute() == null) {
            return new byte[0];
        }
        int column = layout.value(origin.attribute());
        if (origin.attribute().type() == Attribute.Type.TEXT) {
            return block.text(column, (int) columns[column][row]);
        }
        return columns[EventLayout.isNull(column)][row] == 0 ? ValueCodec.ofInteger(columns[column][row]) : new byte[0];
    }

    private int hour(Derivation.Origin origin, int row) {
        if (origin.level() != null) {
            int column = layout.key(origin.level());
            return forest.timeMembers(layout.keyLevels().get(column)).start((int) columns[column][row]);
        }
        byte[] micros = encoded(origin, row);
        int hour = -1;
        if (micros.length > 0) {
            Instant instant = Instant.EPOCH.plusSeconds(Math.floorDiv(ValueCodec.getInteger(micros, 0), 1_000_000));
            hour = HourCalendar.ofWallClock(instant.getEpochSecond()
                    + forest.cube().timeZone().getRules().getOffset(instant).getTotalSeconds());
        }
        if (hour < 0) {
            throw CubeforestException.invalid(
                    "the attribute '%s' cannot become a time dimension, since some events have no time in it"
                            .formatted(origin.attribute()));
        }
        return hour;
    }
}
