package io.cubeforest.files.table;

import io.cubeforest.files.input.FileFormat;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** The first rows of a table, which may itself be an excerpt of a file. Every pass ends at the same row. */
public class SampledTable extends ForwardingTable {
    /** Some formats are read a large piece at a time. */
    private static final int ROWS_MIN = 300;

    private final long rowsMax;
    private final long bytesMax;
    private final double excerptShare;
    private double shareRead = 1;

    private SampledTable(Table records, long rowsMax, long bytesMax, double excerptShare) {
        super(records);
        this.rowsMax = Math.max(rowsMax, ROWS_MIN);
        this.bytesMax = bytesMax;
        this.excerptShare = excerptShare;
    }

    /** Returns about so many rows, or fewer if they are long. The table is the given part of its file, or all of it. */
    public static SampledTable of(Table records, long rowsMax, long bytesMax, double excerptShare) {
        return records instanceof NestedTable
                ? new Nested(records, rowsMax, bytesMax, excerptShare)
                : new SampledTable(records, rowsMax, bytesMax, excerptShare);
    }

    /** Returns roughly what part of the file's rows the passes so far have met, which is 1 only for all. */
    public double share() {
        return excerptShare * shareRead;
    }

    public boolean isExcerpt() {
        return excerptShare < 1;
    }

    @Override
    public String place(long line) {
        return isExcerpt() ? name() + ", line " + line + " of the sample" : super.place(line);
    }

    @Override
    public NestedTable.Cursor rows(Fields fields, LongConsumer progress) throws IOException {
        long[] bytes = {0};
        return new Pass(
                records.rows(fields, more -> {
                    bytes[0] += more;
                    progress.accept(more);
                }),
                () -> bytes[0]);
    }

    private final class Pass extends ForwardingCursor implements NestedTable.Cursor {
        private final LongSupplier bytes;
        private long count;

        Pass(RowCursor rows, LongSupplier bytes) {
            super(rows);
            this.bytes = bytes;
        }

        @Override
        public boolean next() throws IOException {
            if (!rows.next()) {
                return false;
            }
            // The pages of Parquet's columns are far ahead of its rows.
            boolean isLong = bytes.getAsLong() > bytesMax && content().format() != FileFormat.PARQUET;
            if (count++ < (isLong ? ROWS_MIN : rowsMax)) {
                return true;
            }
            double read = (double) bytes.getAsLong() / content().file().size();
            shareRead = read > 0 ? Math.min(read, 0.9) : 0.1;
            return false;
        }

        @Override
        public void give(FieldSink sink) {
            ((NestedTable.Cursor) rows).give(sink);
        }
    }

    private static final class Nested extends SampledTable implements NestedTable {
        Nested(Table records, long rowsMax, long bytesMax, double excerptShare) {
            super(records, rowsMax, bytesMax, excerptShare);
        }
    }
}
