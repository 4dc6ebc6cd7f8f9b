package io.cubeforest.ingest.deadletter;

import io.cubeforest.internal.text.Escapes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs why records are rejected: the first ten, and after them each whose number is a power of two. */
public final class RejectLog {
    private static final Logger LOG = LoggerFactory.getLogger(RejectLog.class);
    private static final int SHOWN_IN_FULL = 10;

    private long count;

    public synchronized void add(String topic, int partition, long offset, String reason) {
        if (++count <= SHOWN_IN_FULL || Long.bitCount(count) == 1) {
            LOG.warn(
                    "rejected partition {}, offset {} of '{}': {} ({} so far)",
                    partition,
                    offset,
                    topic,
                    Escapes.printable(reason),
                    count);
        }
    }
}
