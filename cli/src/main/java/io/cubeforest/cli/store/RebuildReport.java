package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.ingest.rebuild.Replay;
import io.cubeforest.internal.text.Escapes;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** Shows a rebuild's progress after its first batch and then every few seconds, in plain lines that suit a log. */
final class RebuildReport implements Replay.Listener {
    private static final long INTERVAL_NANOS = Duration.ofSeconds(3).toNanos();

    private final PrintWriter err;
    private final String unit;
    private long firstDone = -1;
    private long firstNanos;
    private long shownNanos;

    RebuildReport(PrintWriter err, String unit) {
        this.err = err;
        this.unit = unit;
    }

    @Override
    public synchronized void advanced(long done, long all) {
        long now = System.nanoTime();
        String rate = "";
        // The rate is taken from the first batch on, as a resumed rebuild starts with much done.
        if (firstDone < 0) {
            firstDone = done;
            firstNanos = now;
        } else if (now - shownNanos < INTERVAL_NANOS || done <= firstDone) {
            return;
        } else {
            double perSecond = (done - firstDone) * 1e9 / (now - firstNanos);
            Duration left = Duration.ofSeconds((long) Math.ceil(Math.max(0, all - done) / perSecond));
            rate = String.format(Locale.ROOT, ", %,.0f a second, %s left", perSecond, Wording.span(left));
        }
        shownNanos = now;
        err.printf(
                Locale.ROOT,
                "rebuilding: %d%%, %,d of %,d %s%s%n",
                done * 100 / Math.max(1, all),
                done,
                all,
                unit,
                rate);
    }

    @Override
    public void noted(String message) {
        err.println(Escapes.printable(message));
    }
}
