package io.cubeforest.cli.files;

import io.cubeforest.cli.terminal.Tty;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.files.ReadListener;
import io.cubeforest.internal.text.Escapes;
import java.io.PrintWriter;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows notes about files, and on a terminal a bar for each pass over them. */
public final class FileProgress implements ReadListener, AutoCloseable {
    private static final int WIDTH = 79;
    private static final long MEGABYTE = 1_000_000;

    private final PrintWriter err;
    private final boolean onTerminal;
    private @Nullable ProgressBar bar;
    private volatile boolean cancelled;

    public FileProgress(PrintWriter err) {
        this(err, Tty.STDERR.canRedraw());
    }

    FileProgress(PrintWriter err, boolean onTerminal) {
        this.err = err;
        this.onTerminal = onTerminal;
    }

    /** Makes the work fail at its next step. Any thread may call it. */
    void cancel() {
        cancelled = true;
    }

    @Override
    public void pass(String name, long bytes) {
        close();
        if (onTerminal && bytes >= MEGABYTE) {
            bar = new ProgressBarBuilder()
                    .setTaskName(name)
                    .setInitialMax(bytes)
                    .setUnit(" MB", MEGABYTE)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(200)
                    .setConsumer(new DelegatingProgressBarConsumer(line -> draw(line), WIDTH))
                    .build();
        }
    }

    private void draw(String line) {
        err.print("\r" + line);
        err.flush();
    }

    @Override
    public void advanced(long bytes) {
        if (cancelled) {
            throw new CubeforestException(Kind.CANCELLED, "stopped before all the events were sent");
        }
        if (bar != null) {
            bar.stepBy(bytes);
        }
    }

    @Override
    public void note(String message) {
        close();
        err.println("note: " + Escapes.printable(message));
    }

    /** Wipes the bar off its line. */
    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            bar = null;
            draw(" ".repeat(WIDTH) + "\r");
        }
    }
}
