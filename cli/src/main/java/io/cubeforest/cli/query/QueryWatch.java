package io.cubeforest.cli.query;

import io.cubeforest.cli.terminal.TableAnswer;
import io.cubeforest.cli.terminal.Tty;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.service.engine.BufferedAnswer;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.sql.Script;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jline.terminal.Size;
import org.jline.utils.AttributedString;

/** Runs a statement again after each new snapshot, and shows its answer whenever that has changed. */
final class QueryWatch {
    private static final String HOME = "\033[H";
    private static final String CLEAR_LINE = "\033[2K";
    private static final String CLEAR_BELOW = "\033[J";

    private final QueryTarget target;
    private final Script.Part statement;
    private final Duration interval;
    private final PrintWriter out;
    private final CountDownLatch stop = new CountDownLatch(1);

    QueryWatch(QueryTarget target, Script.Part statement, Duration interval, PrintWriter out) {
        this.target = target;
        this.statement = statement;
        this.interval = interval;
        this.out = out;
    }

    /** Runs until stopped or until nobody reads. A table on a terminal is redrawn in place; all else is appended. */
    void run(AnswerFormat format) throws IOException, InterruptedException {
        BufferedAnswer first = ask();
        if (format == AnswerFormat.TABLE && Tty.STDOUT.canRedraw()) {
            try (org.jline.terminal.Terminal terminal = Tty.open(false)) {
                // Scrolling keeps what was on the screen.
                out.print("\n".repeat(terminal.getSize().getRows()));
                follow(first, answer -> redraw(answer, terminal.getSize()));
            }
        } else {
            follow(first, answer -> {
                answer.writeTo(format.printer(out));
                format.separate(out);
            });
        }
    }

    /** May be called from any thread. */
    void stop() {
        stop.countDown();
    }

    private void follow(BufferedAnswer first, Consumer<BufferedAnswer> show) throws InterruptedException {
        BufferedAnswer last = first;
        show.accept(last);
        while (!out.checkError() && !stop.await(interval.toNanos(), TimeUnit.NANOSECONDS)) {
            // This reads no events, so a quiet store costs nothing however heavy the statement is.
            SnapshotVersion newest = target.ask("DESCRIBE").answeredFrom();
            if (!newest.equals(last.answeredFrom())) {
                BufferedAnswer next = ask();
                if (!next.result().equals(last.result())) {
                    show.accept(next);
                }
                last = next;
            }
        }
    }

    private BufferedAnswer ask() {
        try {
            return target.ask(statement.sql());
        } catch (CubeforestException e) {
            throw new CubeforestException(e.kind(), statement.relocate(String.valueOf(e.getMessage())), e);
        }
    }

    private void redraw(BufferedAnswer answer, Size size) {
        StringWriter table = new StringWriter();
        answer.writeTo(new TableAnswer(new PrintWriter(table)));
        List<String> lines = new ArrayList<>();
        lines.add(Escapes.printable(statement.sql().replaceAll("\\s+", " ")));
        lines.add("");
        table.toString().lines().forEach(lines::add);
        lines.add(lines.remove(lines.size() - 1) + "  Ctrl-C stops");
        int room = size.getRows() - 1;
        if (room > 2 && lines.size() > room) {
            lines.subList(room - 2, lines.size() - 1).clear();
            lines.add(room - 2, "...");
        }
        StringBuilder screen = new StringBuilder(HOME);
        for (String line : lines) {
            screen.append(CLEAR_LINE).append(fitted(line, size.getColumns())).append('\n');
        }
        out.print(screen.append(CLEAR_BELOW));
    }

    /** Cuts a line between words, since part of a number would read as a smaller one. */
    private static String fitted(String line, int columns) {
        AttributedString text = new AttributedString(line);
        if (columns <= 4 || text.columnLength() <= columns) {
            return line;
        }
        return text.columnSubSequence(0, columns - 4).toString().replaceFirst("[-\\d.]+$", "") + " ...";
    }
}
