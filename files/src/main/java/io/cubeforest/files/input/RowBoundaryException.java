package io.cubeforest.files.input;

import java.io.IOException;

/** It is no longer known where a row ends, so no later row can be trusted. */
public final class RowBoundaryException extends IOException {
    public RowBoundaryException(String message) {
        super(message);
    }
}
