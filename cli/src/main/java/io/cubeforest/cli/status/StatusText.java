package io.cubeforest.cli.status;

import static io.cubeforest.cli.terminal.Wording.count;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.shard.NodeStatus;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Gap;
import io.cubeforest.service.status.Status;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A status as labelled lines. They hold users' text as it is, for the caller to make printable. */
final class StatusText {
    private static final int ERASURES_SHOWN_MAX = 5;

    private final List<String> lines = new ArrayList<>();

    private StatusText() {}

    static List<String> lines(Status status, boolean askedKafka) {
        StatusText text = new StatusText();
        text.store(status.store());
        text.ingest(status.ingest());
        text.partitions(status, askedKafka);
        text.history(status);
        return text.lines;
    }

    static List<String> lines(NodeStatus node, boolean askedKafka) {
        List<String> lines = new ArrayList<>();
        lines.add("%s of the group '%s', which has %d shards of '%s'"
                .formatted(node.node(), node.group(), node.shardCount(), node.topic()));
        if (!node.ingestRunning()) {
            lines.add("Ingest does not run here"
                    + (node.ageSeconds() == null ? "." : ", so this table is " + node.ageSeconds() + " s old."));
        }
        int width = node.shards().stream()
                .mapToInt(shard -> Objects.toString(shard.node(), "").length())
                .reduce(4, Math::max);
        String row = "%5s  %-" + width + "s  %-12s  %11s";
        lines.add("");
        lines.add(row.formatted("shard", "node", "state", "lag"));
        for (ClusterState.ReplicaStatus shard : node.shards()) {
            String lag = shard.lag() == null ? "-" : count(shard.lag());
            lines.add(row.formatted(shard.shard(), Objects.toString(shard.node(), "-"), shard.state(), lag));
            shard.detail().lines().forEach(line -> lines.add("       " + line));
        }
        for (NodeStatus.LocalReplica replica : node.replicas()) {
            lines.add("");
            lines.add("Shard %d, in %s".formatted(replica.shard(), replica.directory()));
            lines(replica.status(), askedKafka).forEach(line -> lines.add(line.isEmpty() ? line : "  " + line));
        }
        return lines;
    }

    static long secondsSince(Instant then) {
        return Math.max(0, Duration.between(then, Instant.now()).toSeconds());
    }

    private void store(Status.Stored store) {
        add("Cube", store.cube());
        add("Snapshot", store.snapshot() + ", committed " + ago(store.committedAt()));
        Long eventBytes = store.eventBytes();
        add("Events", count(store.events()) + (eventBytes == null ? "" : ", kept in " + count(eventBytes) + " bytes"));
        add(
                "Segments",
                store.segments() + ", of " + count(store.bytes()) + " bytes; " + known(store.directoryBytes())
                        + " bytes in the directory");
        add(
                "Records",
                known(store.accepted()) + " counted, " + count(store.rejected()) + " rejected, "
                        + count(store.tombstones()) + " tombstones" + Wording.leftOut(store.leftOut()));
        ChangeCounts changes = store.changes();
        if (changes != null) {
            add(
                    "Changes",
                    count(changes.removed()) + " events replaced or deleted"
                            + some(changes.unmatched(), "old rows matched no event")
                            + some(changes.stale(), "resent versions were out of date")
                            + some(changes.moved(), "versions came from another partition")
                            + some(changes.unknownValues(), "omitted values were unknown"));
        }
        if (store.retainedSince() != null) {
            add(
                    "Retention",
                    "since " + store.retainedSince() + "; " + count(store.expiredOnArrival())
                            + " of the counted came too late");
        }
    }

    private void ingest(Status.@Nullable Ingest ingest) {
        if (ingest == null) {
            add("Ingest", "has not run here");
            return;
        }
        String ago = ago(ingest.reportedAt());
        String text = switch (ingest.state()) {
            case "reading" ->
                "reading, " + count(Math.round(Objects.requireNonNullElse(ingest.eventsPerSecond(), 0.0)))
                        + " events a second";
            case "waiting" -> "waiting: " + ingest.detail();
            case "silent" -> "silent: last heard " + ago + ", so it was killed or cannot write";
            default -> ingest.state() + " " + ago + ": " + ingest.detail();
        };
        List<String> parts = text.lines().toList();
        for (int i = 0; i < parts.size(); i++) {
            add(i == 0 ? "Ingest" : "", parts.get(i));
        }
    }

    private void partitions(Status status, boolean askedKafka) {
        if (status.partitions().isEmpty()) {
            return;
        }
        Status.Ingest ingest = status.ingest();
        boolean current = askedKafka || (ingest != null && ingest.state().equals("reading"));
        String when = current || status.lastLag() == null ? "" : " when ingest last looked";
        add("Lag", known(status.lastLag()) + when + (current ? "" : "; --bootstrap-server asks Kafka"));
        for (Status.Partition partition : status.partitions()) {
            add(
                    "",
                    partition.topic() + "/" + partition.partition() + " at offset " + count(partition.nextOffset())
                            + (partition.lastLag() == null ? "" : ", lag " + count(partition.lastLag())));
        }
    }

    private void history(Status status) {
        status.warnings().forEach(warning -> add("Warning", warning.message()));
        status.openGaps().forEach(gap -> add("Open gap", describe(gap)));
        status.gaps().forEach(gap -> add("Accepted gap", describe(gap)));
        status.files().forEach(file -> add("Loaded file", file.name() + ", " + count(file.events()) + " events"));
        erasures(status.erasures());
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

    private void erasures(List<Status.Erased> all) {
        int hidden = Math.max(0, all.size() - ERASURES_SHOWN_MAX);
        if (hidden > 0) {
            long events =
                    all.stream().limit(hidden).mapToLong(Status.Erased::events).sum();
            add("Erased", Wording.counted(events, "event") + " in " + Wording.counted(hidden, "earlier erasure"));
        }
        for (Status.Erased erased : all.subList(hidden, all.size())) {
            String by = erased.columns().isEmpty() ? "" : ", by " + String.join(", ", erased.columns());
            add(
                    "Erased",
                    Wording.counted(erased.events(), "event") + " at "
                            + erased.at().truncatedTo(ChronoUnit.SECONDS) + by);
        }
    }

    private void add(String label, String text) {
        lines.add("%-14s%s".formatted(label, text));
    }

    private static String describe(Gap gap) {
        return gap.topic() + "/" + gap.partition() + ": " + gap.reason();
    }

    private static String some(long number, String what) {
        return number == 0 ? "" : ", " + count(number) + " " + what;
    }

    private static String known(@Nullable Long number) {
        return number == null ? "unknown" : count(number);
    }

    private static String ago(Instant then) {
        return Wording.span(Duration.ofSeconds(secondsSince(then))) + " ago";
    }
}
