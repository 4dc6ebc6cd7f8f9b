package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.source.ChangeShaper;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Files read as the events of a cube, in bounded memory.
 *
 * <pre>{@code
 * try (Tables tables = Tables.open(paths, Fields.of(cube), options, listener)) {
 *     EventFiles.survey(cube, tables).readBatches(100_000, BadRows.refused(), batch -> ...);
 * }
 * }</pre>
 */
public final class EventFiles {
    private static final int SCRATCH_EVENTS = 1024;

    private final Cube cube;
    private final InputTables tables;
    private final RepeatedRows repeats;
    private final List<EventFile> files = new ArrayList<>();
    private long leftOut;
    private boolean doubtsNoted;

    private EventFiles(Cube cube, InputTables tables) {
        this.cube = cube;
        this.repeats = new RepeatedRows(cube);
        this.tables = tables;
    }

    /** Reads every file to decide how its columns are written, or fails with the setting that would settle one. */
    public static EventFiles survey(Cube cube, InputTables tables) {
        return survey(cube, tables, false);
    }

    /** As above. A cube that was proposed from these files is no evidence about them. */
    public static EventFiles survey(Cube cube, InputTables tables, boolean cubeIsProposed) {
        return survey(cube, tables, cubeIsProposed, Long.MAX_VALUE);
    }

    /**
     * Surveys only as much of each file as leaves no doubt, but at least so many rows, and leaves the rest to the first
     * reading. That may end in a {@link MisreadException}, and its bad rows must then be {@link BadRows#clear}ed.
     */
    public static EventFiles surveyStart(Cube cube, InputTables tables, long rowsMin) {
        return survey(cube, tables, false, rowsMin);
    }

    private static EventFiles survey(Cube cube, InputTables tables, boolean cubeIsProposed, long rowsMin) {
        SourceCondition.requireValid(cube);
        ChangeShaper.requireValid(cube);
        EventFiles events = new EventFiles(cube, tables);
        tables.pass("checking", table -> {
            EventFile file = new EventFile(table, cube, tables.options(), cubeIsProposed, events.repeats);
            file.startSurvey(rowsMin, tables.listener()::advanced);
            events.files.add(file);
        });
        events.noteDoubts();
        return events;
    }

    /** Does so once, when all rows have been seen. */
    private void noteDoubts() {
        if (!doubtsNoted && !any(survey -> !survey.isComplete())) {
            doubtsNoted = true;
            Fields fields = Fields.of(cube);
            for (int field = 0; field < fields.size(); field++) {
                noteDoubts(field, fields.get(field));
            }
            noteSourceDoubts();
        }
    }

    private boolean any(Predicate<FileSurvey> test) {
        return files.stream().map(EventFile::survey).anyMatch(test);
    }

    private void noteSourceDoubts() {
        Map<String, String> warnings = new LinkedHashMap<>();
        for (EventFile file : files) {
            file.table()
                    .warnings()
                    .forEach((field, warning) -> warnings.merge(field, warning, (a, b) -> b.isEmpty() ? b : a));
        }
        warnings.values().stream().filter(warning -> !warning.isEmpty()).forEach(tables.listener()::note);
    }

    /** Returns how many rows the cube's {@code where} left out of the last reading. */
    public long leftOut() {
        return leftOut;
    }

    private void noteDoubts(int position, Field field) {
        ReadListener listener = tables.listener();
        if (!any(survey -> survey.hasValue(position)) && !field.optional() && any(FileSurvey::hasEvents)) {
            List<String> names = new ArrayList<>();
            tables.forEach(table -> names.addAll(table.columns()));
            Fields fields = Fields.of(cube);
            boolean named = names.stream().anyMatch(name -> fields.indexOf(name) == position);
            listener.note("no row has a value for '" + field.name() + "'"
                    + (named
                            ? ""
                            : "; "
                                    + fields.nearest(
                                            position, names.stream().distinct().toList())));
        }
        if (any(survey -> survey.hasDatesAlone(position))) {
            listener.note("column '%s' has no time of day, so every sale falls in its day's first hour"
                    .formatted(field.name()));
        }
        if (any(survey -> survey.assumesPoint(position))) {
            listener.note(("every value in column '%s' has a point and three digits, which are read as decimal places; "
                            + "if they are thousands, pass --decimal-mark comma")
                    .formatted(field.name()));
        }
    }

    /** Tells whether the file at this position has any row, good or bad. */
    public boolean hasRows(int file) {
        return files.get(file).survey().hasRows();
    }

    /**
     * Gives {@code consumer} every event, in one batch that is refilled. The events are the files' only once this
     * returns: a bad row in the last file may still fail the whole run.
     *
     * @return each file with the number of its good rows
     */
    public List<LoadedFile> readBatches(int capacity, BadRows badRows, Consumer<Batch> consumer) {
        BatchSink sink = full -> {
            consumer.accept(full);
            return full;
        };
        return readBatches(new Batch(cube, capacity), badRows, sink, new FileChanges(cube, false));
    }

    /** As above, starting with an empty batch. At a truncate, the changes that are waiting are dropped. */
    public List<LoadedFile> readBatches(Batch first, BadRows badRows, BatchSink sink, FileChanges changes) {
        Reading reading = new Reading(first, badRows, sink);
        List<LoadedFile> read = reading.all(new EventConsumer() {
            @Override
            public void accept(Row row, Batch same) {}

            @Override
            public void change(RowChange change, Supplier<String> recordText) {
                changes.check(change, recordText);
                if (change.kind() == RowChange.Kind.TRUNCATE) {
                    reading.batch.clear();
                    sink.truncate();
                }
            }
        });
        if (!reading.batch.isEmpty()) {
            sink.exchange(reading.batch);
        }
        return read;
    }

    /** Like {@link #readBatches}, a row at a time. Only rows that a store would take reach the consumer. */
    public List<LoadedFile> readRows(BadRows badRows, EventConsumer consumer) {
        return new Reading(new Batch(cube, SCRATCH_EVENTS), badRows, full -> full).all(consumer);
    }

    /** One pass over all the files. */
    private final class Reading {
        private final BadRows badRows;
        private final BatchSink sink;
        /** The one that is being filled. */
        private Batch batch;

        private boolean isMisread;

        Reading(Batch first, BadRows badRows, BatchSink sink) {
            this.batch = first;
            this.badRows = badRows;
            this.sink = sink;
        }

        List<LoadedFile> all(EventConsumer onRow) {
            List<LoadedFile> read = new ArrayList<>();
            leftOut = 0;
            repeats.clear();
            tables.pass("reading", table -> {
                EventFile file = files.get(read.size());
                long events = one(file, onRow);
                InputFile input = table.content().file();
                String sha256 = table.content().sha256();
                input.requireUnchanged();
                isMisread |= !file.confirmReading();
                read.add(new LoadedFile(input.name(), sha256, events));
            });
            noteDoubts();
            if (isMisread) {
                throw new MisreadException();
            }
            badRows.settle(read.stream().mapToLong(LoadedFile::events).sum());
            return read;
        }

        private long one(EventFile file, EventConsumer onRow) throws IOException {
            FilePass pass = new FilePass(file, cube, badRows, onRow);
            try (RowCursor rows = file.table().rows(Fields.of(cube), tables.listener()::advanced)) {
                while (pass.readRecord(rows, batch)) {
                    if (batch.isFull() || sink.wants(batch.size())) {
                        batch = badRows.failsRun() || isMisread ? batch : sink.exchange(batch);
                        batch.clear();
                    }
                }
            }
            leftOut += pass.leftOut();
            return pass.events();
        }
    }
}
