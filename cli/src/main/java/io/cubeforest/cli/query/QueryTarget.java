package io.cubeforest.cli.query;

import io.cubeforest.service.engine.AnswerSink;

/** Where {@code query} sends its statements. */
interface QueryTarget extends AutoCloseable {
    void ask(String sql, AnswerSink sink);

    /** Returns the cube's name. */
    String table();

    @Override
    void close();
}
