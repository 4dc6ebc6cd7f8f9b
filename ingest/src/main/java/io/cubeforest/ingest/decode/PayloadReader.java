package io.cubeforest.ingest.decode;

import io.cubeforest.ingest.event.FieldSink;

/** Reads what follows a record's framing. */
@FunctionalInterface
interface PayloadReader {
    void read(byte[] value, int offset, FieldSink sink);
}
