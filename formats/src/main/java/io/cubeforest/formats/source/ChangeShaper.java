package io.cubeforest.formats.source;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.RowChange.Provenance;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.formats.source.RecordBuffer.RowPresence;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out what a record does to a cube that takes changes. A reader gives the record to {@link #newRow}. After
 * {@link #resolve}, the record's events are the candidates of each of {@link #rows}.
 *
 * <p>One thread uses it at a time.
 */
public final class ChangeShaper {
    private static final List<String> TABLE = List.of("source.table", "source.collection", "table");
    private static final List<String> SNAPSHOT = List.of("source.snapshot", "__source_snapshot");
    private static final List<String> POSITION = List.of("source.lsn", "ts_us", "ts_ms");

    private static final String WHOLE_OLD_ROW =
            "have the database log whole old rows (REPLICA IDENTITY FULL in PostgreSQL, binlog_row_image=FULL in MySQL, "
                    + "pre-images in MongoDB), send them unflattened, and start over with a new topic";

    private final Source source;
    private final boolean isTopic;
    private final KeyFields key;
    private final OldRows oldRows;
    private final List<Field> ofRecord;
    private final EventShaper newRow;
    private final EventShaper oldRow;
    private List<EventShaper> rows = List.of();

    /** @throws CubeforestException if the condition is not valid */
    public ChangeShaper(Source source, Fields fields, Conventions conventions, boolean isTopic) {
        this.source = source;
        this.isTopic = isTopic;
        this.key = new KeyFields(source.key(), isTopic);
        this.oldRows = new OldRows(conventions.timeFields());
        Stream<Field> provenance = Stream.of(TABLE, SNAPSHOT, POSITION)
                .flatMap(List::stream)
                .filter(name -> source.changes())
                .map(name -> new Field(name, true));
        this.ofRecord = Stream.concat(key.inRow().stream(), provenance).toList();
        this.newRow = new EventShaper(source, fields, ofRecord, conventions, isTopic);
        this.oldRow = new EventShaper(source, fields, ofRecord, conventions, isTopic);
    }

    /** Refuses a cube without a key that would subtract another event than it added. */
    public static void requireValid(Cube cube) {
        if (cube.source().changes() && !hasKey(cube.source())) {
            OldRows.requireSubtractable(Fields.of(cube));
        }
    }

    private static boolean hasKey(Source source) {
        return !source.key().isEmpty();
    }

    public EventShaper newRow() {
        return newRow;
    }

    /** Returns the rows whose events the last change has. Any but {@link #newRow} is subtracted. */
    public List<EventShaper> rows() {
        return rows;
    }

    /** What a record has beside its value. A file's has nothing. */
    public interface Context {
        Context NONE = new Context() {};

        /** Gives a sink Kafka's fields. */
        default void give(FieldSink sink) {}

        default RecordKey key() {
            return RecordKey.NONE;
        }

        /** Returns the cube's key, if {@code publish} or {@code prepare} has worked it out. */
        default @Nullable String shapedKey() {
            return null;
        }
    }

    /**
     * Returns what the record does that {@link #newRow} has been given.
     *
     * @throws BadEventException if the record is bad
     * @throws UnappliedChangeException if the feed does not say enough for this cube
     */
    public RowChange resolve(Context context) {
        newRow.selectRecord();
        rows = List.of();
        Change change = newRow.change();
        if (change == null) {
            return withoutEnvelope(context);
        }
        if (change.isAboutNoRow()) {
            return none();
        }
        // Another table has keys of its own, so what the condition leaves out of it removes nothing.
        if (newRow.isExcludedBy(field -> OldRows.namesTable(field, change))) {
            rows = List.of(newRow);
            return none();
        }
        change.requireApplicable();
        Provenance provenance = provenance(change);
        return switch (change.kind()) {
            case TRUNCATE -> new RowChange(RowChange.Kind.TRUNCATE, null, null, provenance);
            case DELETE -> delete(change, context, provenance);
            case UPDATE -> update(change, context, provenance);
            default -> {
                requireNewRow(change);
                yield version(
                        change.isSnapshotRead() ? RowChange.Kind.SNAPSHOT : RowChange.Kind.EDIT, context, provenance);
            }
        };
    }

    /** Returns what a record without a value does. {@link #newRow} has been given Kafka's fields. */
    public RowChange resolveTombstone(Context context) {
        newRow.selectWithoutValue();
        rows = List.of();
        String deleted = context.shapedKey();
        if (deleted == null && hasKey(source)) {
            deleted = key.ofOld(newRow, () -> true, context::key);
        }
        // In a change feed it only follows a delete, which says more.
        if (deleted == null && !source.changes()) {
            throw new BadEventException(
                    "the tombstone's Kafka key does not hold %s, so it cannot be told what it deletes; say 'key: [$key]'"
                            .formatted(key));
        }
        return deleted == null ? none() : new RowChange(RowChange.Kind.EDIT, deleted, null, Provenance.UNKNOWN);
    }

    private RowChange withoutEnvelope(Context context) {
        if (!hasKey(source) && isTopic && !newRow.isShaped()) {
            if (hasEvent(newRow)) {
                throw new BadEventException(
                        "the record does not say whether it is an insert, an update or a delete; send the whole envelope, "
                                + "or give the cube a 'source.key'");
            }
            rows = List.of(newRow);
            return none();
        }
        return version(RowChange.Kind.EDIT, context, Provenance.UNKNOWN);
    }

    private RowChange version(RowChange.Kind kind, Context context, Provenance provenance) {
        rows = List.of(newRow);
        if (!hasKey(source)) {
            return new RowChange(kind, null, null, provenance);
        }
        String found = context.shapedKey() != null ? context.shapedKey() : key.of(newRow, context::key);
        if (found == null && hasEvent(newRow)) {
            newRow.selectRecord();
            throw key.missing(newRow);
        }
        return found == null ? none() : new RowChange(kind, found, null, provenance);
    }

    private RowChange update(Change change, Context context, Provenance provenance) {
        if (!hasKey(source)) {
            readOldRow(context);
            requireWholeOldRow(change, context, oldRow.record().presence() == RowPresence.PRESENT);
            requireNewRow(change);
            newRow.fillFrom(oldRow);
            rows = List.of(oldRow, newRow);
            return new RowChange(RowChange.Kind.EDIT, null, null, provenance);
        }
        requireNewRow(change);
        RowChange version = version(RowChange.Kind.EDIT, context, provenance);
        String former = version.key() == null || newRow.isShaped() ? null : formerKey(change, context);
        return former == null || former.equals(version.key())
                ? version
                : new RowChange(version.kind(), version.key(), former, provenance);
    }

    /** Debezium sends a new primary key as a delete and an insert, but the others do not, and the key may be another column. */
    private @Nullable String formerKey(Change change, Context context) {
        if (key.inRow().isEmpty() && change.formerValues().isEmpty()) {
            return null;
        }
        readOldRow(context);
        return oldRow.record().presence() != RowPresence.PRESENT
                ? null
                : key.ofOld(
                        oldRow,
                        () -> oldRows.isStub(oldRow, change, context::key),
                        () -> context.key().before(change.formerValues()));
    }

    private RowChange delete(Change change, Context context, Provenance provenance) {
        readOldRow(context);
        if (!hasKey(source)) {
            requireWholeOldRow(change, context, oldRow.record().presence() != RowPresence.MISSING);
            rows = List.of(oldRow);
            return new RowChange(RowChange.Kind.EDIT, null, null, provenance);
        }
        String deleted = key.ofOld(oldRow, () -> oldRows.isStub(oldRow, change, context::key), context::key);
        if (deleted == null) {
            throw new UnappliedChangeException(
                    "a %s delete has %s neither in its old row nor in its Kafka key. Make the table's primary key the cube's 'source.key', and rebuild; or %s."
                            .formatted(change.feed(), key, WHOLE_OLD_ROW));
        }
        return new RowChange(RowChange.Kind.EDIT, deleted, null, provenance);
    }

    private void readOldRow(Context context) {
        FieldSink sink = oldRow.begin();
        context.give(sink);
        newRow.record().giveOldRow(sink);
        oldRow.selectRecord();
    }

    private void requireWholeOldRow(Change change, Context context, boolean isThere) {
        if (!isThere || oldRow.record().hasUnavailable() || oldRows.isStub(oldRow, change, context::key)) {
            throw new UnappliedChangeException(
                    ("a %s %s lacks the old row, so there is nothing to subtract. Give the cube a 'source.key' and "
                                    + "'keep_events: true', and rebuild; or %s.")
                            .formatted(change.feed(), change.kind().name().toLowerCase(Locale.ROOT), WHOLE_OLD_ROW));
        }
    }

    private void requireNewRow(Change change) {
        if (newRow.record().presence() == RowPresence.MISSING) {
            throw new BadEventException(
                    "the %s change lacks the new row; from MongoDB, ask for whole documents (capture.mode=change_streams_update_full)"
                            .formatted(change.feed()));
        }
    }

    private static boolean hasEvent(EventShaper row) {
        return IntStream.range(0, row.size()).anyMatch(candidate -> row.select(candidate) == EventShaper.Outcome.KEPT);
    }

    private static RowChange none() {
        return new RowChange(RowChange.Kind.NONE, null, null, Provenance.UNKNOWN);
    }

    private Provenance provenance(Change change) {
        if (!source.changes()) {
            return Provenance.UNKNOWN;
        }
        int table = key.inRow().size();
        int snapshot = table + TABLE.size();
        int position = snapshot + SNAPSHOT.size();
        // Only with Maxwell and Canal is "table" the envelope's, and not a column.
        Object name = change.listsChangedColumns() ? first(snapshot - 1, snapshot) : first(table, snapshot - 1);
        return new Provenance(
                Objects.toString(name, ""),
                Objects.toString(first(snapshot, position), ""),
                first(position, ofRecord.size()) instanceof BigDecimal number ? number.longValue() : -1);
    }

    private @Nullable Object first(int from, int to) {
        for (int field = from; field < to; field++) {
            try {
                Object value = newRow.recordValue(field);
                if (value != null) {
                    return value;
                }
            } catch (BadEventException expected) {
                // It is a column of the row that happens to have this name.
            }
        }
        return null;
    }
}
