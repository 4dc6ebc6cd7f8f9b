package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.table.ForwardingTable;
import io.cubeforest.files.table.NestedTable;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.source.ChangeShaper;
import io.cubeforest.formats.source.Conventions;
import io.cubeforest.formats.source.EventShaper;
import io.cubeforest.formats.source.EventShaper.Outcome;
import io.cubeforest.formats.source.RecordLayout;
import io.cubeforest.formats.source.SourceCondition;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as a cube's {@code source} sees it: a row for each event, and for each that the condition leaves out. */
public final class ShapedTable extends ForwardingTable {
    private final Source source;
    private final Conventions conventions;
    private Map<String, String> warnings = Map.of();

    ShapedTable(Table records, Source source, Conventions conventions) {
        super(records);
        this.source = source;
        this.conventions = conventions;
    }

    /** Shapes a table without a cube. Its {@link #columns} stay those of the file. */
    public static ShapedTable of(Table records, Source source) {
        return new ShapedTable(records, source, new Conventions());
    }

    /** Returns the fields that a file's header may have for a cube, which help to find that header. */
    public static Fields headerFields(Cube cube) {
        Stream<String> ofSource = Stream.concat(
                Stream.of(
                                cube.source().each().stream(),
                                cube.source().key().stream(),
                                SourceCondition.fieldsOf(cube).stream())
                        .flatMap(names -> names),
                Fields.of(cube).list().stream().flatMap(field -> cube.source().partsOf(field).stream()));
        return Fields.of(Stream.concat(Fields.of(cube).list().stream(), ofSource.map(name -> new Field(name, false)))
                .toList());
    }

    /** Returns what the last pass showed of the source's own fields: for each a warning, or empty text if a row had it. */
    Map<String, String> warnings() {
        return warnings;
    }

    @Override
    public RowCursor rows(Fields fields, LongConsumer progress) throws IOException {
        if (!RecordLayout.needsShaping(source, fields)) {
            return records.rows(fields, progress);
        }
        ChangeShaper changes = source.takesChanges() ? new ChangeShaper(source, fields, conventions, false) : null;
        EventShaper shaper = changes != null ? changes.newRow() : new EventShaper(source, fields, conventions, false);
        warnings = shaper.history().warnings();
        if (records instanceof NestedTable nested) {
            NestedTable.Cursor rows = nested.rows(shaper.layout().fields(), progress);
            return new Pass(rows, rows::give, shaper, changes, fields, field -> "");
        }
        FlatRecords flat = new FlatRecords(records, shaper);
        RowCursor rows = records.rows(flat.columns(), progress);
        int[] columns = fields.list().stream()
                .mapToInt(field -> flat.columns().indexOf(field.name()))
                .toArray();
        return new Pass(
                rows,
                sink -> flat.give(rows, sink),
                shaper,
                changes,
                fields,
                field -> columns[field] < 0 ? "" : rows.currency(columns[field]));
    }

    private final class Pass implements RowCursor {
        private final RowCursor records;
        private final Consumer<FieldSink> reader;
        private final EventShaper newRow;
        private final @Nullable ChangeShaper changes;

        /** The record's rows that are yet to come. */
        private final Deque<EventShaper> waiting = new ArrayDeque<>();

        private EventShaper shaper;
        private @Nullable RowChange change;
        private final ValueSink sink;
        private final IntFunction<String> currencies;
        private int candidate;
        private int candidates;
        private Outcome outcome = Outcome.NO_EVENT;
        private @Nullable BadEventException fault;

        Pass(
                RowCursor records,
                Consumer<FieldSink> reader,
                EventShaper shaper,
                @Nullable ChangeShaper changes,
                Fields fields,
                IntFunction<String> currencies) {
            this.currencies = currencies;
            this.records = records;
            this.reader = reader;
            this.newRow = shaper;
            this.shaper = shaper;
            this.changes = changes;
            this.sink = new ValueSink(fields);
        }

        @Override
        public boolean next() throws IOException {
            fault = null;
            try {
                do {
                    if (++candidate >= candidates && !nextRow()) {
                        return false;
                    }
                    outcome = candidates == 0 ? Outcome.NO_EVENT : shaper.select(candidate);
                } while (outcome == Outcome.NO_EVENT && change == null);
            } catch (BadEventException e) {
                fault = e;
                candidates = 0;
                change = null;
                waiting.clear();
            } catch (UnappliedChangeException e) {
                throw e.at(place(line()));
            }
            return true;
        }

        private boolean nextRow() throws IOException {
            candidate = 0;
            if (waiting.isEmpty()) {
                if (!records.next()) {
                    return false;
                }
                reader.accept(newRow.begin());
                if (changes == null) {
                    waiting.add(newRow);
                } else {
                    change = changes.resolve(ChangeShaper.Context.NONE);
                    waiting.addAll(changes.rows());
                }
            }
            shaper = waiting.isEmpty() ? newRow : waiting.element();
            candidates = waiting.poll() == null ? 0 : shaper.size();
            return true;
        }

        @Override
        public boolean isLeftOut() {
            return fault == null && outcome != Outcome.KEPT;
        }

        @Override
        public boolean isBareChange() {
            return isLeftOut() && (outcome == Outcome.NO_EVENT || isSubtracted());
        }

        @Override
        public boolean isSubtracted() {
            return !shaper.equals(newRow);
        }

        @Override
        public @Nullable RowChange change() {
            return change;
        }

        @Override
        public boolean recordGoesOn() {
            return candidate + 1 < candidates || !waiting.isEmpty();
        }

        @Override
        public long line() {
            return records.line();
        }

        @Override
        public void read(@Nullable Object[] values) {
            if (fault != null) {
                throw fault;
            }
            sink.into(values);
            if (outcome != Outcome.NO_EVENT) {
                shaper.give(sink);
            }
        }

        @Override
        public BadEventException located(BadEventException reason) {
            return fault == null ? shaper.inElement(reason) : reason;
        }

        @Override
        public boolean isImprecise(int field) {
            return sink.isImprecise(field);
        }

        @Override
        public String currency(int field) {
            return currencies.apply(field);
        }

        @Override
        public TextRow cells(@Nullable Object[] values) {
            return candidates > 1 ? RowCursor.super.cells(values) : records.cells(values);
        }

        @Override
        public String text() {
            return records.text();
        }

        @Override
        public void close() throws IOException {
            records.close();
        }
    }
}
