package io.cubeforest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.formats.event.FieldSink;

/**
 * How one column of one file is written. All its values are observed, and then it is decided. They are read after that, or
 * each after it is observed, once a convention is presumed.
 */
interface ColumnParser {
    void observe(long line, Object value);

    /** Takes up the convention that the values so far prove, or returns false if they leave it in doubt. */
    boolean presume();

    void decide() throws AmbiguousColumnException;

    /** Tells whether, once decided, some value may have been read under another convention. */
    boolean hasMisread();

    /**
     * Returns what a value means.
     *
     * @throws BadEventException with the value, and without its place
     */
    Object read(Object value);

    /** Gives a sink what {@link #read} would return, without making an object. Returns false if the spelling is not the usual. */
    boolean giveUsual(CellText cell, FieldSink sink, int field);
}
