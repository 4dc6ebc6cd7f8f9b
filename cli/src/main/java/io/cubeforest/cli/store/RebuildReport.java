package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.rebuild.Replay;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.store.Derive;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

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

    /** Runs a derivation that reports here, and that a signal stops. */
    static <T> T following(PrintWriter err, String noun, Function<Derive.Listener, T> derivation) {
        RebuildReport report = new RebuildReport(err, "events");
        AtomicBoolean stopped = new AtomicBoolean();
        try (ShutdownHook shutdown = ShutdownHook.onSignal(() -> stopped.set(true))) {
            return derivation.apply((read, all) -> {
                if (stopped.get()) {
                    throw new CubeforestException(
                            CubeforestException.Kind.CANCELLED, "the " + noun + " was stopped; the store is unchanged");
                }
                report.advanced(read, all);
            });
        }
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
