package io.cubeforest.formats.decode;

import io.cubeforest.formats.event.EventSink;

/** Reads what follows a record's framing. */
@FunctionalInterface
interface PayloadReader {
    void read(byte[] value, int offset, EventSink sink);
}
