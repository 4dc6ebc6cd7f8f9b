package io.cubeforest.service.engine;

import java.time.Instant;
import java.util.List;

/** Names the snapshot that an answer came from, and how much of each partition it holds. */
public record SnapshotVersion(long snapshot, Instant committedAt, List<Offset> offsets) {
    public SnapshotVersion {
        offsets = List.copyOf(offsets);
    }

    public long ageMillis() {
        return Math.max(0, System.currentTimeMillis() - committedAt.toEpochMilli());
    }
}
