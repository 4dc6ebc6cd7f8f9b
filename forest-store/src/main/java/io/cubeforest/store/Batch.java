package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.BadEventException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.internal.values.TimeSpans;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueColumn;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Events on their way into a store, held as primitive columns. Set an event's values and then {@link #add} it; a
 * level, measure or attribute that is not set is null. After a {@link BadEventException}, call {@link #discard} and go on.
 *
 * <p>A batch is tied to no store and may be refilled after {@link #clear}. One thread uses it at a time.
 */
public final class Batch {
    /** The most events in a batch. */
    public static final int CAPACITY_MAX = 4_000_000;

    /** The most bytes of UTF-8 in one value of a level or an attribute. */
    public static final int TEXT_BYTES_MAX = 8192;

    private static final long VALUE_BYTES_MAX = 64L << 20;
    /** A batch of this many events is likely to fill, so it grows to its full size at once and is not copied again. */
    private static final int BULK_EVENTS = 1 << 17;

    private static final int NUMBER_CHARS_MAX = 64;

    /** Ample for one copy of a value, with its place in the sorts. */
    private static final int HEAP_BYTES_PER_VALUE = 64;

    private static final long BULK_ENTRIES_MAX = 100_000_000;

    private final BatchColumns rows;
    private final int capacity;
    private final boolean takesChanges;
    private final EventTimes times;
    private final BatchChanges changes;
    private final long[] measureValues;
    private final boolean[] measurePresent;
    private final CharsetDecoder decoder = UTF_8.newDecoder();
    private final CharBuffer decoded = CharBuffer.allocate(TEXT_BYTES_MAX);
    private boolean isReserved;

    /** Makes a batch that is full at {@code capacity} events, or at 64 MiB of values. It grows as needed. */
    public Batch(Cube cube, int capacity) {
        if (capacity < 1 || capacity > CAPACITY_MAX) {
            throw new IllegalArgumentException("a batch holds 1 to " + CAPACITY_MAX + " events, not " + capacity);
        }
        this.rows = new BatchColumns(cube);
        this.capacity = capacity;
        this.takesChanges = cube.takesChanges();
        this.times = new EventTimes(rows);
        this.changes = new BatchChanges(rows);
        this.measureValues = new long[cube.measures().size()];
        this.measurePresent = new boolean[cube.measures().size()];
    }

    /**
     * Returns the capacity for working through a backlog, from 100,000 to 2,000,000. Larger batches leave less to merge.
     * Two of this size fit in the heap, beside the copy that each core sorts, and one is written in seconds.
     */
    public static int bulkCapacity(Cube cube) {
        long values = 1L + cube.columns().size() + (cube.takesChanges() ? Tag.ALL.size() : 0);
        long fitting =
                Runtime.getRuntime().maxMemory() / ((2 + ParallelRunner.WORKERS) * values * HEAP_BYTES_PER_VALUE);
        long quick = BULK_ENTRIES_MAX / GenerationWriter.template(cube).nodes().size();
        return (int) Math.max(100_000, Math.min(Math.min(fitting, quick), 2_000_000));
    }

    public Cube cube() {
        return rows.cube();
    }

    public int size() {
        return rows.size();
    }

    public boolean isFull() {
        return rows.size() >= capacity
                || rows.valueBytes() >= VALUE_BYTES_MAX
                || (takesChanges
                        && rows.requested().versions().size() + rows.resolved().size() >= capacity);
    }

    /** Tells whether it has no event, and deletes no key. */
    public boolean isEmpty() {
        return rows.isEmpty();
    }

    /** Returns the way to make the events that were just added updates or deletes, in a cube that takes changes. */
    public BatchChanges changes() {
        if (!cube().takesChanges()) {
            throw new IllegalStateException("the cube has neither source.key nor source.changes");
        }
        return changes;
    }

    /** Sets a level from text. An integer level takes any spelling of a whole number, such as {@code 17850.0}. */
    public Batch setText(Level level, String text) {
        if (level.type() == Level.Type.INTEGER) {
            return setInteger(level, parseInteger(level, text));
        }
        return setText(level, rows.values(plain(level)), text);
    }

    /** Sets a level from UTF-8, which is checked and copied. */
    public Batch setText(Level level, byte[] utf8, int offset, int length) {
        if (level.type() == Level.Type.INTEGER) {
            return setText(level, new String(utf8, offset, length, UTF_8));
        }
        return setText(level, rows.values(plain(level)), utf8, offset, length);
    }

    /** Sets a text or integer attribute, as for a level. */
    public Batch setText(Attribute attribute, String text) {
        return plain(attribute).type() == Attribute.Type.TEXT
                ? setText(attribute, rows.values(attribute), text)
                : setInteger(attribute, parseInteger(attribute, text));
    }

    /** Sets a text or integer attribute from UTF-8, which is checked and copied. */
    public Batch setText(Attribute attribute, byte[] utf8, int offset, int length) {
        return attribute.type() == Attribute.Type.TEXT
                ? setText(attribute, rows.values(attribute), utf8, offset, length)
                : setText(attribute, new String(utf8, offset, length, UTF_8));
    }

    /** Sets a text or integer attribute from a number. */
    public Batch setInteger(Attribute attribute, long value) {
        if (plain(attribute).type() == Attribute.Type.TEXT) {
            return setText(attribute, Long.toString(value));
        }
        rows.values(attribute).setInteger(value);
        return this;
    }

    /**
     * Sets a timestamp attribute from an instant, given as microseconds since 1970. That also sets its
     * {@link Attribute#timeDimensions}, just as setting one of those sets it to a whole second.
     */
    public Batch setTimestamp(Attribute attribute, long epochMicros) {
        times.setTimestamp(attribute, epochMicros);
        return this;
    }

    /**
     * Like {@link #setTimestamp}, from a time in the cube's zone, given as microseconds since 1970-01-01T00:00. A time
     * that the clocks repeat is the later one, and a time that they skip moves on by the length of the gap.
     */
    public Batch setLocalTimestamp(Attribute attribute, long localMicros) {
        times.setLocalTimestamp(attribute, localMicros);
        return this;
    }

    private Batch setText(Object owner, ValueColumn column, String text) {
        if (ValueCodec.isMalformed(text)) {
            throw new BadEventException(describe(owner) + ": the text has half a surrogate pair");
        }
        byte[] utf8 = text.getBytes(UTF_8);
        copyText(owner, column, utf8, 0, utf8.length);
        return this;
    }

    private Batch setText(Object owner, ValueColumn column, byte[] utf8, int offset, int length) {
        if (!copyText(owner, column, utf8, offset, length)
                && decoder.reset()
                        .decode(ByteBuffer.wrap(utf8, offset, length), decoded.clear(), true)
                        .isError()) {
            column.setNull();
            throw new BadEventException(describe(owner) + ": the text is not valid UTF-8");
        }
        return this;
    }

    /** Returns whether the text is ASCII. */
    private static boolean copyText(Object owner, ValueColumn column, byte[] utf8, int offset, int length) {
        if (length > TEXT_BYTES_MAX) {
            throw new BadEventException("%s: a value of %d bytes is over the limit of %d"
                    .formatted(describe(owner), length, TEXT_BYTES_MAX));
        }
        return column.setText(utf8, offset, length);
    }

    private static String describe(Object owner) {
        return (owner instanceof Level ? "level '" : "attribute '") + owner + "'";
    }

    /** Sets a level from a number. In a text level, 7 is the member "7". */
    public Batch setInteger(Level level, long value) {
        if (level.type() == Level.Type.TEXT) {
            return setText(level, Long.toString(value));
        }
        rows.values(plain(level)).setInteger(value);
        return this;
    }

    /** Sets a time dimension from an instant, which is placed in the cube's time zone. */
    public Batch setInstant(Dimension time, long epochSecond) {
        times.setInstant(time, epochSecond);
        return this;
    }

    /**
     * Sets a time dimension from a time that is taken as written, given as seconds since 1970-01-01T00:00. If a timestamp
     * attribute reads the same field, the time is placed as by {@link #setLocalTimestamp}.
     */
    public Batch setWallClock(Dimension time, long epochSecond) {
        times.setWallClock(time, epochSecond);
        return this;
    }

    /** Sets a measure in units of its last digit: 1999 is 19.99 at scale 2. */
    public Batch setUnscaled(Measure measure, long value) {
        measureValues[measure.index()] = value;
        measurePresent[measure.index()] = true;
        return this;
    }

    /** Sets a measure by the rules of {@link Measure#unscaled}. */
    public Batch setDecimal(Measure measure, BigDecimal value) {
        return setUnscaled(measure, measure.unscaled(value));
    }

    /**
     * Adds the event whose values were set.
     *
     * @throws BadEventException if it has no time
     * @throws IllegalStateException if the batch is full
     */
    public void add() {
        if (isFull()) {
            throw new IllegalStateException("the batch is full");
        }
        if (rows.missingTime() >= 0) {
            Level time = cube().dimensions().get(rows.missingTime()).finest();
            throw new BadEventException(
                    "the event has no time in field '" + time.field().name() + "'");
        }
        rows.addKeys();
        rows.cells().addEvent(measureValues, measurePresent);
        resetEvent();
        maybeReserve();
    }

    private void maybeReserve() {
        if (rows.size() >= BULK_EVENTS && !isReserved) {
            isReserved = true;
            long fitting = VALUE_BYTES_MAX * rows.size() / Math.max(1, rows.valueBytes());
            rows.reserve((int) Math.min(capacity, fitting));
        }
    }

    /**
     * Adds the events of another batch of the same cube. They stay together, even if that takes this one past its
     * capacity.
     *
     * @throws IllegalStateException if this batch is full already
     */
    public void addAll(Batch events) {
        if (events.cube() != cube()) {
            throw new IllegalArgumentException("the batches are of different cubes");
        }
        if (isFull()) {
            throw new IllegalStateException("the batch is full");
        }
        discard();
        rows.requested().addAll(events.rows.requested(), rows.size());
        if (events.size() > 0) {
            rows.addRange(events.rows, 0, events.size());
            maybeReserve();
        }
    }

    /** Forgets the values set since the last event was added. */
    public void discard() {
        rows.discardKeys();
        resetEvent();
    }

    public void clear() {
        rows.clear();
        resetEvent();
    }

    private void resetEvent() {
        Arrays.fill(measurePresent, false);
        times.reset();
    }

    /** Returns an added event's value for a level, as a query would show it. */
    public @Nullable Object value(int event, Level level) {
        if (level.unit() == null) {
            return ValueCodec.decode(level, rows.values(level).copy(event));
        }
        TimeSpans spans = TimeSpans.of(level);
        return spans.label(spans.span(rows.hours(level.dimensionIndex())[event]));
    }

    /** Returns an added event's value for a measure, at the measure's scale. */
    public @Nullable BigDecimal value(int event, Measure measure) {
        return rows.cells().sum(event, measure);
    }

    /** Returns an added event's value for an attribute. A timestamp is the {@link Long} that it was set from. */
    public @Nullable Object value(int event, Attribute attribute) {
        return ValueCodec.decode(
                attribute.type() == Attribute.Type.TEXT, rows.values(attribute).copy(event));
    }

    BatchColumns rows() {
        return rows;
    }

    private static Level plain(Level level) {
        if (level.unit() != null) {
            throw new IllegalArgumentException("'" + level + "' is a time level; set its dimension's time instead");
        }
        return level;
    }

    private static Attribute plain(Attribute attribute) {
        if (attribute.type() == Attribute.Type.TIMESTAMP) {
            throw new IllegalArgumentException("'" + attribute + "' is a timestamp; use setTimestamp");
        }
        return attribute;
    }

    private static long parseInteger(Object owner, String text) {
        try {
            if (text.length() <= NUMBER_CHARS_MAX) {
                return new BigDecimal(text).longValueExact();
            }
        } catch (NumberFormatException | ArithmeticException e) {
            throw notInteger(owner, text);
        }
        throw notInteger(owner, text.substring(0, NUMBER_CHARS_MAX) + "...");
    }

    private static BadEventException notInteger(Object owner, String text) {
        return new BadEventException(
                "%s is an integer, but '%s' is not a whole number of 64 bits".formatted(describe(owner), text));
    }
}
