package io.cubeforest.cli.status;

import static io.cubeforest.cli.terminal.Wording.count;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.progress.Gap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A status as labelled lines. They hold users' text as it is, for the caller to make printable. */
final class StatusText {
    private final List<String> lines = new ArrayList<>();

    private StatusText() {}

    static List<String> lines(Status status) {
        StatusText text = new StatusText();
        text.store(status);
        text.ingest(status.ingest());
        text.partitions(status);
        text.history(status);
        return text.lines;
    }

    private void store(Status status) {
        add("Cube", status.cube());
        add("Snapshot", status.snapshot() + ", committed " + ago(status.ageSeconds()));
        add("Events", count(status.events()));
        add(
                "Segments",
                status.segments() + ", of " + count(status.bytes()) + " bytes; " + count(status.directoryBytes())
                        + " bytes in the directory");
        add(
                "Records",
                count(status.accepted()) + " counted, " + count(status.rejected()) + " rejected, "
                        + count(status.tombstones()) + " tombstones");
    }

    private void ingest(Status.@Nullable Ingest ingest) {
        if (ingest == null) {
            add("Ingest", "has not run here");
            return;
        }
        String ago = ago(ingest.ageSeconds());
        String text = switch (ingest.state()) {
            case "reading" -> "reading, " + count(ingest.eventsPerSecond()) + " events a second";
            case "waiting" -> "waiting: " + ingest.detail();
            case "silent" -> "silent: last heard " + ago + ", so it was killed or cannot write";
            default -> ingest.state() + " " + ago + ": " + ingest.detail();
        };
        List<String> parts = text.lines().toList();
        for (int i = 0; i < parts.size(); i++) {
            add(i == 0 ? "Ingest" : "", parts.get(i));
        }
    }

    private void partitions(Status status) {
        if (status.partitions().isEmpty()) {
            return;
        }
        Status.Ingest ingest = status.ingest();
        boolean current = "kafka".equals(status.lagSource())
                || (ingest != null && ingest.state().equals("reading"));
        String known =
                status.lag() == null ? "unknown" : count(status.lag()) + (current ? "" : " when ingest last looked");
        add("Lag", known + (current ? "" : "; --bootstrap-server asks Kafka"));
        for (Status.Partition partition : status.partitions()) {
            add(
                    "",
                    partition.topic() + "/" + partition.partition() + " at offset " + count(partition.offset())
                            + (partition.lag() == null ? "" : ", lag " + count(partition.lag())));
        }
    }

    private void history(Status status) {
        status.disagreements().forEach(gap -> add("Open gap", describe(gap)));
        status.gaps().forEach(gap -> add("Accepted gap", describe(gap)));
        status.files().forEach(file -> add("Loaded file", file.name() + ", " + count(file.events()) + " events"));
        Status.Rebuild rebuild = status.rebuild();
        if (rebuild != null) {
            add(
                    "Rebuild",
                    (rebuild.running() ? "running, " : "unfinished, ") + rebuild.percent() + "%: " + rebuild.recipe());
            if (!rebuild.running()) {
                add("", "run it again, or delete it with 'cubeforest rebuild --discard'");
            }
        }
        Status.Previous previous = status.previous();
        if (previous != null) {
            add(
                    "Previous",
                    "generation of " + previous.committedAt() + ", " + count(previous.accepted()) + " records counted");
        }
    }

    private void add(String label, String text) {
        lines.add("%-14s%s".formatted(label, text));
    }

    private static String describe(Gap gap) {
        return gap.topic() + "/" + gap.partition() + ": " + gap.reason();
    }

    private static String ago(long seconds) {
        return Wording.span(Duration.ofSeconds(seconds)) + " ago";
    }
}
