package io.cubeforest.service.engine;

import io.cubeforest.query.RowSink;

/** Takes an answer as it is produced: its version, its columns, its rows and then, only if it is whole, its end. */
public interface AnswerSink extends RowSink {
    void version(SnapshotVersion version);

    void end();
}
