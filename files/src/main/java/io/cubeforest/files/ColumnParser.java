package io.cubeforest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.formats.event.FieldSink;

/** How one column of one file is written. All its values are observed, then it is decided, and then they are read. */
interface ColumnParser {
    void observe(long line, Object value);

    void decide() throws AmbiguousColumnException;

    /**
     * Returns what a value means.
     *
     * @throws BadEventException with the value, and without its place
     */
    Object read(Object value);

    /** Gives a sink what {@link #read} would return, without making an object. Returns false if the spelling is not the usual. */
    boolean giveUsual(CellText cell, FieldSink sink, int field);
}
