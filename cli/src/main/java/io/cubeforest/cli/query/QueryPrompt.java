package io.cubeforest.cli.query;

import io.cubeforest.cli.terminal.Tty;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.sql.Script;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import java.util.Objects;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal.Signal;

/** Reads statements from a terminal, with history and completion. A mistake ends only its own statement. */
final class QueryPrompt {
    private static final int HISTORY_MAX = 1000;
    private static final String HELP = """
            End a statement with ';'. DESCRIBE; lists the levels and measures.
            Tab completes keywords, names, and members after a quote. Up and Ctrl-R go through the history.
            Ctrl-C stops a statement. Ctrl-D or 'exit' leaves.""";

    private final QueryTarget target;
    private final AnswerFormat format;
    private final PrintWriter out;
    private final PrintWriter err;
    private volatile boolean cancelled;

    QueryPrompt(QueryTarget target, AnswerFormat format, PrintWriter out, PrintWriter err) {
        this.target = target;
        this.format = format;
        this.out = out;
        this.err = err;
    }

    void run() throws IOException {
        SqlCompleter completer = new SqlCompleter(target);
        try (org.jline.terminal.Terminal terminal = Tty.open(true)) {
            LineReader reader = LineReaderBuilder.builder()
                    .terminal(terminal)
                    .parser(SqlLine::parse)
                    .completer(completer)
                    .option(LineReader.Option.CASE_INSENSITIVE, true)
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P > ")
                    .variable(LineReader.HISTORY_SIZE, HISTORY_MAX)
                    .variable(LineReader.HISTORY_FILE_SIZE, HISTORY_MAX)
                    .build();
            keepHistory(reader);
            Thread queryThread = Thread.currentThread();
            terminal.handle(Signal.INT, signal -> {
                cancelled = true;
                queryThread.interrupt();
            });
            err.println(HELP);
            readLoop(reader, Escapes.printable(completer.table()) + "> ");
        }
    }

    private void readLoop(LineReader reader, String prompt) {
        while (true) {
            try {
                String text = reader.readLine(prompt.replace("%", "%%"));
                switch (SqlLine.command(text)) {
                    case EXIT -> {
                        return;
                    }
                    case HELP -> err.println(HELP);
                    case NONE -> answer(text);
                }
            } catch (UserInterruptException expected) {
                // Ctrl-C drops what was typed.
            } catch (EndOfFileException e) {
                return;
            }
        }
    }

    private void answer(String text) {
        cancelled = false;
        for (Script.Part statement : Script.split(text)) {
            long start = System.nanoTime();
            try {
                target.ask(statement.sql(), format.printer(out));
                out.flush();
                err.printf(Locale.ROOT, "%,.1f ms%n%n", (System.nanoTime() - start) / 1e6);
            } catch (CubeforestException e) {
                String message = statement.relocate(String.valueOf(e.getMessage()));
                out.flush();
                err.println(cancelled ? "stopped" : "error: " + Escapes.printableLines(message));
                break;
            }
        }
        var unused = Thread.interrupted();
    }

    private void keepHistory(LineReader reader) {
        String home = Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        Path file = Path.of(home, ".cubeforest_history");
        try {
            if (!Files.exists(file)) {
                // Statements name customers, so only their author may read them.
                Files.createFile(
                        file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            }
            reader.setVariable(LineReader.HISTORY_FILE, file);
        } catch (IOException | UnsupportedOperationException e) {
            err.println("The history will not be kept, since " + Escapes.printable(file.toString())
                    + " cannot be written.");
        }
    }
}
