package io.cubeforest.service.engine;

import java.util.List;

/** A statement, and the offsets that the snapshot which answers it must have reached. */
public record Request(Statement statement, List<Offset> minOffsets) {
    public Request {
        minOffsets = List.copyOf(minOffsets);
    }
}
