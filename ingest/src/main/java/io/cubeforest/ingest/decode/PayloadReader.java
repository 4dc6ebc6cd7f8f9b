package io.cubeforest.ingest.decode;

import io.cubeforest.ingest.event.EventSink;

/** Reads what follows a record's framing. */
@FunctionalInterface
interface PayloadReader {
    void read(byte[] value, int offset, EventSink sink);
}
