package io.cubeforest.cli.ingest;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.internal.text.Escapes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Tells the operator how ingest is doing, in at most a line every ten seconds, and in none while it is idle. */
final class IngestReport implements IngestListener {
    private static final long INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();

    private final CommandLine command;
    private final List<String> topics;
    private final Path store;
    private volatile boolean ready;
    private volatile @Nullable IngestMetrics metrics;
    private volatile String address = "";
    private long accepted;
    private long expired;
    private long rejected;
    private long tombstones;
    private long leftOut;
    private long removed;
    private long reportedAtNanos = System.nanoTime();

    IngestReport(CommandLine command, List<String> topics, Path store) {
        this.command = command;
        this.topics = topics;
        this.store = store;
    }

    /** Called before ingest runs, if it has an HTTP port. */
    void serves(IngestMetrics served, String url) {
        metrics = served;
        address = ", HTTP on " + url;
    }

    boolean isReady() {
        return ready;
    }

    @Override
    public void ready() {
        ready = true;
        command.getOut()
                .println(Escapes.printable(
                        "ready: reading '" + String.join("', '", topics) + "' into " + store + address));
    }

    @Override
    public synchronized void committed(Commit commit) {
        IngestMetrics served = metrics;
        if (served != null) {
            served.committed(commit);
        }
        if (rejected == 0 && commit.rejected() > 0) {
            command.getErr()
                    .printf(
                            "bad records are being set aside in '%s'; 'cubeforest dead-letters list' says why%n",
                            topics.stream().map(DeadLetter::topicFor).collect(Collectors.joining("' or '")));
        }
        accepted += commit.accepted();
        expired += commit.expired();
        rejected += commit.rejected();
        tombstones += commit.tombstones();
        leftOut += commit.leftOut();
        removed += commit.changes().removed();
        if (System.nanoTime() - reportedAtNanos >= INTERVAL_NANOS) {
            reportedAtNanos = System.nanoTime();
            command.getErr()
                    .printf(Locale.ROOT, "snapshot %d: %s, lag %,d%n", commit.snapshot(), tally(), commit.lag());
        }
    }

    @Override
    public void tuned(boolean succeeded) {
        IngestMetrics served = metrics;
        if (served != null) {
            served.tuned(succeeded);
        }
    }

    synchronized void ended(boolean caughtUp) {
        command.getErr().println((caughtUp ? "caught up: " : "stopped: ") + tally());
    }

    private String tally() {
        return String.format(Locale.ROOT, "%,d counted, %,d set aside, %,d tombstones", accepted, rejected, tombstones)
                + Wording.removed(removed)
                + Wording.leftOut(leftOut)
                + (expired == 0
                        ? ""
                        : String.format(Locale.ROOT, "; %,d of the counted were past the retention", expired));
    }
}
