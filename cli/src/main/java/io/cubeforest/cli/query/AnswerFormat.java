package io.cubeforest.cli.query;

import io.cubeforest.cli.terminal.TableAnswer;
import io.cubeforest.cli.terminal.Tty;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.http.CsvAnswer;
import io.cubeforest.service.http.JsonAnswer;
import java.io.PrintWriter;
import java.util.function.UnaryOperator;

/** How {@code query} prints an answer. */
enum AnswerFormat {
    TABLE,
    CSV,
    JSON;

    AnswerSink printer(PrintWriter out) {
        return switch (this) {
            case TABLE -> new TableAnswer(out);
            // A file gets the text as it is, but a terminal would obey its control characters.
            case CSV -> new CsvAnswer(out, Tty.STDOUT.isTerminal() ? Escapes::printable : UnaryOperator.identity());
            case JSON -> new JsonAnswer(out);
        };
    }

    /** Prints what goes between two answers. */
    void separate(PrintWriter out) {
        if (this != JSON) {
            out.println();
        }
    }
}
