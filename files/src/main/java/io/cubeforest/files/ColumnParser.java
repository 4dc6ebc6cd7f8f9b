package io.cubeforest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.detect.AmbiguousColumnException;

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
}
