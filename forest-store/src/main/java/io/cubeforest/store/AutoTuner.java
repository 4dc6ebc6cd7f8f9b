package io.cubeforest.store;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.LocalDisk;
import io.cubeforest.internal.workload.WorkloadFile;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.TuningBudget;
import io.cubeforest.tuning.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Executor;

/**
 * Tunes a store whose cube says {@code forest: {auto: true}}, when that is worth a rebuild. Call {@link #look} now and
 * then, from one thread.
 *
 * <p>The forest does not go back and forth: a change must gain much, and the workload remembers days of questions.
 */
public final class AutoTuner {
    private static final double GAIN_MIN = 1.5;

    /** About what a rebuild takes for each event, and at least. */
    private static final double REBUILD_MICROS_PER_EVENT = 1;

    private static final double REBUILD_MICROS_MIN = 100_000;

    /** A forest that was planned from a poor first batch may grow far past its budget. */
    private static final double OVERSIZE = 1.5;

    private static final long OVERSIZE_BYTES_MIN = 16 << 20;
    private static final Duration CALM = Duration.ofMinutes(10);

    private final Disk disk;
    private final Executor merges;
    private final Clock clock;
    private Instant calmUntil = Instant.MIN;
    private double microsAtLastSearch;
    private long bytesAtLastSearch;

    public AutoTuner(Path directory, Clock clock) {
        this(new LocalDisk(directory), GenerationWriter.MERGE_THREADS, clock);
    }

    AutoTuner(Disk disk, Executor merges, Clock clock) {
        this.disk = disk;
        this.merges = merges;
        this.clock = clock;
    }

    /** Tells whether the store should tune itself, and has no writer now that would see to it. */
    public boolean isLeftToReaders() {
        try {
            return Generations.live(disk).cube().forest().isAuto() && !LockHandoff.hasWriter(disk);
        } catch (IOException | CubeforestException unreadable) {
            return false; // The reader's queries say why.
        }
    }

    /** Changes the forest if that is due, and returns why. The checkpoint may stop it by throwing. */
    public Optional<String> look(Runnable checkpoint) {
        if (clock.instant().isBefore(calmUntil)) {
            return Optional.empty();
        }
        Proposal proposal;
        double rebuildMicros;
        try (Snapshot live = Derive.live(disk)) {
            if (!live.cube().forest().isAuto() || !live.cube().forest().isChosen() || live.events() == 0) {
                return Optional.empty();
            }
            Workload workload = WorkloadFile.read(disk, clock.instant());
            rebuildMicros = Math.max(REBUILD_MICROS_MIN, REBUILD_MICROS_PER_EVENT * (double) live.events());
            microsAtLastSearch = Math.min(microsAtLastSearch, workload.totalMicros());
            // A search reads the events too, so it waits until queries have taken as long, or the store has doubled.
            if (workload.totalMicros() - microsAtLastSearch < rebuildMicros
                    && live.bytes() < Math.max(OVERSIZE_BYTES_MIN, 2 * bytesAtLastSearch)) {
                return Optional.empty();
            }
            microsAtLastSearch = workload.totalMicros();
            bytesAtLastSearch = live.bytes();
            proposal = Tuning.propose(live, workload, TuningBudget.DEFAULT, checkpoint);
        }
        Optional<String> reason = reason(proposal, rebuildMicros);
        if (reason.isPresent()) {
            calmUntil = clock.instant().plus(CALM);
            Tuning.apply(disk, proposal, false, (read, all) -> checkpoint.run(), merges);
            calmUntil = clock.instant().plus(CALM);
        }
        return reason;
    }

    private static Optional<String> reason(Proposal proposal, double rebuildMicros) {
        String change = "added %d nodes and dropped %d, "
                .formatted(count(proposal, Proposal.Change.ADDED), count(proposal, Proposal.Change.DROPPED));
        if (proposal.gain() >= GAIN_MIN && savedMicros(proposal) >= rebuildMicros) {
            return Optional.of(change
                    + String.format(
                            Locale.ROOT,
                            "which should make the recorded questions %.1f times as fast",
                            proposal.gain()));
        }
        double size = (double) proposal.current().bytes() / (double) proposal.eventBytes();
        if (size > OVERSIZE * TuningBudget.DEFAULT.size()
                && proposal.current().bytes() >= OVERSIZE_BYTES_MIN
                && count(proposal, Proposal.Change.DROPPED) > 0
                && OVERSIZE * (double) proposal.proposed().bytes()
                        < (double) proposal.current().bytes()) {
            return Optional.of(change
                    + String.format(
                            Locale.ROOT, "since the store had grown to %.1f times the size of its events", size));
        }
        return Optional.empty();
    }

    /** Goes by the times that were measured, since the model knows only their ratios. */
    private static double savedMicros(Proposal proposal) {
        return proposal.questions().stream()
                .mapToDouble(each -> each.question().totalMicros() * (1 - each.proposedMicros() / each.currentMicros()))
                .sum();
    }

    private static long count(Proposal proposal, Proposal.Change change) {
        return proposal.nodes().stream().filter(node -> node.change() == change).count();
    }
}
