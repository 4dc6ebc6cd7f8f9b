package io.cubeforest.cli.query;

import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.BufferedAnswer;

/** Where {@code query} sends its statements. */
interface QueryTarget extends AutoCloseable {
    void ask(String sql, AnswerSink sink);

    default BufferedAnswer ask(String sql) {
        BufferedAnswer answer = new BufferedAnswer();
        ask(sql, answer);
        return answer;
    }

    /** Returns the cube's name. */
    String table();

    @Override
    void close();
}
