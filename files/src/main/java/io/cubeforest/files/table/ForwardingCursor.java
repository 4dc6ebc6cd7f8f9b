package io.cubeforest.files.table;

import io.cubeforest.files.csv.TextRow;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A pass that is another one, but for what a subclass changes. */
abstract class ForwardingCursor implements RowCursor {
    final RowCursor rows;

    ForwardingCursor(RowCursor rows) {
        this.rows = rows;
    }

    @Override
    public long line() {
        return rows.line();
    }

    @Override
    public void read(@Nullable Object[] values) {
        rows.read(values);
    }

    @Override
    public boolean isImprecise(int field) {
        return rows.isImprecise(field);
    }

    @Override
    public String currency(int field) {
        return rows.currency(field);
    }

    @Override
    public TextRow cells(@Nullable Object[] values) {
        return rows.cells(values);
    }

    @Override
    public String text() {
        return rows.text();
    }

    @Override
    public void close() throws IOException {
        rows.close();
    }
}
