package io.cubeforest.files.table;

import io.cubeforest.files.input.FileContent;
import java.io.IOException;
import java.util.List;

/** A table that is another one in all but its rows. */
public abstract class ForwardingTable implements Table {
    protected final Table records;

    protected ForwardingTable(Table records) {
        this.records = records;
    }

    @Override
    public FileContent content() {
        return records.content();
    }

    @Override
    public List<String> columns() throws IOException {
        return records.columns();
    }

    @Override
    public List<String> outline() throws IOException {
        return records.outline();
    }

    @Override
    public boolean pointIsUsual() {
        return records.pointIsUsual();
    }

    @Override
    public int serialDateShift() {
        return records.serialDateShift();
    }

    @Override
    public String name() {
        return records.name();
    }

    @Override
    public String place(long line) {
        return records.place(line);
    }
}
