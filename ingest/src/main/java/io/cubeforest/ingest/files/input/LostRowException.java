package io.cubeforest.ingest.files.input;

import java.io.IOException;

/** It is no longer known where a row ends, so no later row can be trusted. */
public final class LostRowException extends IOException {
    public LostRowException(String message) {
        super(message);
    }
}
