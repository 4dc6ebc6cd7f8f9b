package io.cubeforest.cluster.metadata;

import java.time.Duration;
import java.time.Instant;

/** Where a node's {@code serve} process listens for gRPC, as of a time in epoch milliseconds. */
public record NodeAddress(String node, String hostAndPort, long atMillis) {
    /** How often a running process says it again. */
    public static final Duration INTERVAL = Duration.ofSeconds(10);

    public boolean isRecent(Instant now) {
        return now.toEpochMilli() - atMillis < 3 * INTERVAL.toMillis();
    }
}
