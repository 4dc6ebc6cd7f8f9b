package io.cubeforest.formats.source;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.Debezium;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds what a reader gives of one record, since a record's own fields may come after its list. It is a log of
 * entries, each of which belongs to a row: the record, or an element. It is reused, and then allocates nothing.
 *
 * <p>Records are mostly alike, so a reference is stored only if it differs. For each such store the collector fences memory.
 */
@SuppressWarnings("ReferenceEquality")
final class RecordBuffer implements FieldSink {
    /** The most elements in a record, which bounds this and the record's events. */
    static final int ELEMENTS_MAX = 200_000;

    /** In place of an entry for a field that was not given, and so is null. */
    static final int NONE = -1;

    enum Kind {
        UTF8,
        TEXT,
        DECIMAL,
        WIDE_DECIMAL,
        DATE,
        INSTANT,
        WALL_CLOCK,
        FLOAT32,
        FLOAT64,
        ABSENT,
        UNDECLARED,
        UNREADABLE
    }

    /** Whether a change's envelope has the row that was read. */
    enum RowPresence {
        /** There is no envelope around the row. */
        FLAT,
        PRESENT,
        MISSING
    }

    private static final class Entry {
        Kind kind = Kind.ABSENT;
        int field;
        int previousInRow;
        long major;
        int minor;
        Object object = "";
        /** The event that has had this value, if only one may. */
        int takenBy;

        @Nullable
        String currency;
    }

    private static final class Row {
        int parent;
        int lastEntry;
        /** The way that was left to the list of events. */
        String rest = "";
    }

    private final int[] selected;
    private Entry[] entries = {};
    private Row[] rows = {};
    private int[] eventRows = new int[16];
    private byte[] utf8 = new byte[256];
    private int entryCount;
    private int rowCount;
    private int eventCount;
    private int utf8Length;
    private int openRow;
    private int selectedRow;
    private boolean hasUnreadable;
    private @Nullable Change change;
    private RowPresence presence = RowPresence.FLAT;
    private @Nullable Consumer<FieldSink> oldRow;

    RecordBuffer(int fields) {
        this.selected = new int[fields];
        clear();
    }

    void clear() {
        entryCount = 0;
        rowCount = 0;
        eventCount = 0;
        utf8Length = 0;
        hasUnreadable = false;
        change = null;
        if (presence != RowPresence.FLAT) {
            presence = RowPresence.FLAT;
        }
        oldRow = null;
        selectedRow = NONE;
        addRow(NONE, "");
    }

    /** Returns the number of elements of the list of events. */
    int events() {
        return eventCount;
    }

    /** Returns the first change that is not an insert, or else the first. */
    @Nullable
    Change change() {
        return change;
    }

    RowPresence presence() {
        return presence;
    }

    /** Gives a sink the row as it was before the change. */
    void giveOldRow(FieldSink sink) {
        if (oldRow == null) {
            sink.changedRow(false);
        } else {
            oldRow.accept(sink);
        }
    }

    /** Tells whether an entry stands for a value that an update left out. */
    boolean isUnavailable(int entry) {
        Entry value = entries[entry];
        return value.kind == Kind.UTF8
                ? Debezium.isUnavailable(utf8, (int) value.major, value.minor)
                : value.kind == Kind.TEXT && value.object.equals(Debezium.UNAVAILABLE);
    }

    boolean hasUnavailable() {
        for (int entry = 0; entry < entryCount; entry++) {
            if (isUnavailable(entry)) {
                return true;
            }
        }
        return false;
    }

    /** Makes {@link #entry} answer for the record alone. */
    void selectRecord() {
        select(0);
    }

    /** Makes {@link #entry} answer for an event, and the elements and the record around it. */
    void selectEvent(int event) {
        select(eventRows[event]);
    }

    private void select(int row) {
        if (selectedRow == NONE) {
            Arrays.fill(selected, NONE);
            mark(0, true);
        }
        for (int old = selectedRow; old > 0; old = rows[old].parent) {
            mark(old, false);
        }
        for (int next = row; next > 0; next = rows[next].parent) {
            mark(next, true);
        }
        selectedRow = row;
    }

    private void mark(int row, boolean isSelected) {
        for (int at = rows[row].lastEntry; at != NONE; ) {
            Entry entry = entries[at];
            selected[entry.field] = isSelected ? at : NONE;
            at = entry.previousInRow;
        }
    }

    /** Tells whether the selection lies in an element of the list from which this way is left to the events. */
    boolean isInList(String rest) {
        for (int row = selectedRow; row > 0; row = rows[row].parent) {
            if (rest.isEmpty() ? rows[row].rest.isEmpty() : rows[row].rest.equals(rest)) {
                return true;
            }
        }
        return false;
    }

    /** Returns a fault of a field in any row, selected or not, or null. */
    @Nullable
    BadEventException anyFault(int field, Kind kind) {
        for (int at = 0; at < entryCount && (hasUnreadable || kind != Kind.UNREADABLE); at++) {
            if (entries[at].field == field && entries[at].kind == kind) {
                return fault(at);
            }
        }
        return null;
    }

    /** Returns what was given for a field, or {@link #NONE}. */
    int entry(int field) {
        return selected[field];
    }

    int field(int entry) {
        return entries[entry].field;
    }

    Kind kind(int entry) {
        return entries[entry].kind;
    }

    boolean isLacking(int entry) {
        return entry != NONE && (kind(entry) == Kind.ABSENT || kind(entry) == Kind.UNDECLARED);
    }

    BadEventException fault(int entry) {
        return (BadEventException) entries[entry].object;
    }

    /** Returns the names that stood in place of an absent field. */
    @SuppressWarnings("unchecked")
    List<String> names(int entry) {
        return ((Supplier<List<String>>) entries[entry].object).get();
    }

    /** Spells a float as Java does, which is how NaN and Infinity are named. */
    String floatText(int entry) {
        Entry value = entries[entry];
        return value.kind == Kind.FLOAT32
                ? Float.toString(Float.intBitsToFloat(value.minor))
                : Double.toString(Double.longBitsToDouble(value.major));
    }

    /** Tells whether an event is the first to ask for a value. */
    boolean take(int entry, int event) {
        Entry value = entries[entry];
        if (value.takenBy == NONE) {
            value.takenBy = event;
        }
        return value.takenBy == event;
    }

    /** Gives a sink a value just as it came, or throws the fault that came in its place. */
    void give(int entry, FieldSink sink, int field) {
        Entry value = entries[entry];
        switch (value.kind) {
            case UTF8 -> sink.text(field, utf8, (int) value.major, value.minor);
            case TEXT -> sink.text(field, (String) value.object);
            case DECIMAL -> sink.decimal(field, value.major, value.minor);
            case WIDE_DECIMAL -> sink.decimal(field, (BigDecimal) value.object);
            case DATE -> sink.date(field, value.major);
            case INSTANT -> sink.instant(field, value.major, value.minor);
            case WALL_CLOCK -> sink.wallClock(field, value.major, value.minor);
            case FLOAT32 -> sink.float32(field, Float.intBitsToFloat(value.minor));
            case FLOAT64 -> sink.float64(field, Double.longBitsToDouble(value.major));
            case UNDECLARED, UNREADABLE -> throw fault(entry);
            case ABSENT -> {}
        }
        if (value.currency != null) {
            sink.currency(field, value.currency);
        }
    }

    private Entry add(Kind kind, int field, long major, int minor) {
        if (entryCount == entries.length) {
            entries = doubled(entries, Entry::new);
        }
        Entry entry = entries[entryCount];
        Row row = rows[openRow];
        if (entry.kind != kind) {
            entry.kind = kind;
        }
        entry.field = field;
        entry.major = major;
        entry.minor = minor;
        entry.takenBy = NONE;
        entry.currency = null;
        entry.previousInRow = row.lastEntry;
        row.lastEntry = entryCount++;
        return entry;
    }

    private void add(Kind kind, int field, Object object) {
        Entry entry = add(kind, field, 0, 0);
        if (entry.object != object) {
            entry.object = object;
        }
    }

    private static <T> T[] doubled(T[] all, Supplier<T> maker) {
        T[] more = Arrays.copyOf(all, Math.max(8, 2 * all.length));
        for (int i = all.length; i < more.length; i++) {
            more[i] = maker.get();
        }
        return more;
    }

    private void addRow(int parent, String rest) {
        if (rowCount == rows.length) {
            rows = doubled(rows, Row::new);
        }
        Row row = rows[rowCount];
        row.parent = parent;
        row.lastEntry = NONE;
        if (row.rest != rest) {
            row.rest = rest;
        }
        openRow = rowCount++;
    }

    @Override
    public void beginElement(FieldPath each) {
        if (rowCount > ELEMENTS_MAX) {
            throw new BadEventException("the record's lists have more than " + ELEMENTS_MAX + " elements");
        }
        addRow(openRow, each.rest());
        if (each.hasArrived()) {
            if (eventCount == eventRows.length) {
                eventRows = Arrays.copyOf(eventRows, eventCount * 2);
            }
            eventRows[eventCount++] = openRow;
        }
    }

    @Override
    public void endElement() {
        openRow = rows[openRow].parent;
    }

    @Override
    public void text(int field, byte[] bytes, int offset, int length) {
        if (length > utf8.length - utf8Length) {
            utf8 = Arrays.copyOf(utf8, Math.max(utf8Length + length, utf8.length * 2));
        }
        System.arraycopy(bytes, offset, utf8, utf8Length, length);
        add(Kind.UTF8, field, utf8Length, length);
        utf8Length += length;
    }

    @Override
    public void text(int field, String text) {
        add(Kind.TEXT, field, text);
    }

    @Override
    public void decimal(int field, long unscaled, int scale) {
        add(Kind.DECIMAL, field, unscaled, scale);
    }

    @Override
    public void decimal(int field, BigDecimal value) {
        add(Kind.WIDE_DECIMAL, field, value);
    }

    @Override
    public void date(int field, long epochDay) {
        add(Kind.DATE, field, epochDay, 0);
    }

    @Override
    public void instant(int field, long epochSecond, int nano) {
        add(Kind.INSTANT, field, epochSecond, nano);
    }

    @Override
    public void wallClock(int field, long epochSecond, int nano) {
        add(Kind.WALL_CLOCK, field, epochSecond, nano);
    }

    @Override
    public void float64(int field, double value) {
        add(Kind.FLOAT64, field, Double.doubleToRawLongBits(value), 0);
    }

    @Override
    public void float32(int field, float value) {
        add(Kind.FLOAT32, field, 0, Float.floatToRawIntBits(value));
    }

    @Override
    public void currency(int field, String code) {
        entries[entryCount - 1].currency = code.isEmpty() ? null : code;
    }

    @Override
    public void absent(int field, Supplier<List<String>> names) {
        add(Kind.ABSENT, field, names);
    }

    @Override
    public void undeclared(int field, BadEventException fault) {
        add(Kind.UNDECLARED, field, fault);
    }

    @Override
    public void unreadable(int field, BadEventException fault) {
        add(Kind.UNREADABLE, field, fault);
        hasUnreadable = true;
    }

    @Override
    public void change(Change next) {
        if (change == null || (change.kind() == Change.Kind.INSERT && next.kind() != Change.Kind.INSERT)) {
            change = next;
        }
    }

    @Override
    public void changedRow(boolean present) {
        presence = present ? RowPresence.PRESENT : RowPresence.MISSING;
    }

    @Override
    public void oldRow(Consumer<FieldSink> reader) {
        oldRow = reader;
    }
}
