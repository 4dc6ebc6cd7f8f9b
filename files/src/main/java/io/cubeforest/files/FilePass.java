package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchChanges;
import java.io.IOException;

/** Adds one file's events to a batch, a record at a time. A record with a bad element is one bad row. */
final class FilePass {
    private final EventFile file;
    private final FileSurvey survey;
    private final BadRows badRows;
    private final EventConsumer consumer;
    private final Row row;

    /** Where the events of a record wait if there are several. */
    private final Batch several;

    private long ordinal;
    private long events;
    private long leftOut;

    FilePass(EventFile file, Cube cube, BadRows badRows, EventConsumer consumer) {
        this.file = file;
        this.survey = file.survey();
        this.badRows = badRows;
        this.consumer = consumer;
        this.row = new Row(Fields.of(cube).size(), file::meant);
        this.several = new Batch(cube, Batch.CAPACITY_MAX);
    }

    long events() {
        return events;
    }

    long leftOut() {
        return leftOut;
    }

    /** Reads the next record into a batch, which must not be full. Returns false if there is none. */
    boolean readRecord(RowCursor rows, Batch batch) throws IOException {
        if (!rows.next()) {
            return false;
        }
        boolean staged = rows.recordGoesOn();
        BadEventException fault = null;
        int kept = 0;
        int subtracted = 0;
        int excluded = 0;
        do {
            boolean isRead = survey.awaits(ordinal) && survey.observe(rows, row.written);
            try {
                if (fault == null && !rows.isLeftOut()) {
                    add(rows, isRead, staged ? several : batch);
                    kept++;
                    subtracted += rows.isSubtracted() ? 1 : 0;
                }
            } catch (BadEventException e) {
                fault = rows.located(e);
            }
            ordinal++;
            excluded += rows.isLeftOut() && !rows.isBareChange() ? 1 : 0;
        } while (rows.recordGoesOn() && rows.next());
        if (fault != null) {
            badRows.add(file.table(), rows, String.valueOf(fault.getMessage()));
        } else {
            events += kept - subtracted;
            leftOut += excluded;
            if (staged) {
                batch.addAll(several);
            }
            RowChange change = rows.change();
            if (change != null) {
                change.replace(batch, kept, BatchChanges.NO_PARTITION, 0, false);
                try {
                    consumer.change(change, rows::text);
                } catch (UnappliedChangeException e) {
                    throw e.at(file.table().place(rows.line()));
                }
            }
        }
        if (staged) {
            several.clear();
        }
        consumer.endRecord(fault == null);
        return true;
    }

    private void add(RowCursor rows, boolean isRead, Batch target) {
        if (target.isFull()) {
            throw new BadEventException("the record's events are more than one batch can hold");
        }
        if (!isRead) {
            rows.readInPlace(row.written);
        }
        file.add(ordinal, rows, row, target);
        row.isSubtracted = rows.isSubtracted();
        if (row.isSubtracted) {
            target.changes().subtract(1);
        }
        consumer.accept(row, target);
    }
}
