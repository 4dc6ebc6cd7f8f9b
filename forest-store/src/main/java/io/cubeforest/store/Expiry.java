package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.commit.MergeBarrier;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.merge.ExpiryPolicy;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import java.util.concurrent.Executor;

/** Applies a cube's retention from outside the store's writer, which may be idle or absent. See {@link Derive#retention}. */
final class Expiry {
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(200);

    private Expiry() {}

    static Optional<LocalDate> apply(Disk disk, Clock clock, Derive.Listener listener, Executor merges) {
        try {
            long before;
            boolean due;
            try (Snapshot live = Derive.live(disk)) {
                if (live.cube().retentionDays().isEmpty()) {
                    return Optional.empty();
                }
                before = live.events();
                RetentionCutoff cutoff = live.version()
                        .manifest()
                        .retention()
                        .at(clock, live.cube())
                        .cutoff(live.cube());
                due = live.eventsSince(cutoff) < before || (isRemovalDue(live) && !LockHandoff.hasWriter(disk));
            }
            Optional<LocalDate> firstDay =
                    due ? advance(disk, clock, () -> listener.advanced(0, before), merges) : Optional.empty();
            Optional<Cube> toRebuild;
            try (Snapshot live = Derive.live(disk)) {
                toRebuild = 2 * unusedMemberBytes(live) > live.bytes() ? Optional.of(live.cube()) : Optional.empty();
            }
            toRebuild.ifPresent(cube -> Derive.run(disk, cube, null, false, listener, merges));
            return firstDay;
        } catch (IOException e) {
            throw StorageErrors.io("apply the retention of " + disk.describe(""), e);
        }
    }

    private static boolean isRemovalDue(Snapshot live) {
        Forest forest = live.version().forest();
        return !forest.cube().takesChanges()
                && live.whileMapped(
                        () -> new ExpiryPolicy(forest.template(), forest.segments(), forest.cutoff()).isDue());
    }

    /** Commits the clock's day in the writer's stead, and returns the first day kept if that hides more events. */
    private static Optional<LocalDate> advance(Disk disk, Clock clock, Runnable checkpoint, Executor merges)
            throws IOException {
        try (Closeable noRebuild = Rebuild.lock(disk);
                Closeable paused = LockHandoff.requestLock(disk, Rebuild.WRITE_LOCK_TIMEOUT);
                Snapshot before = Derive.live(disk)) {
            MergeBarrier.clear(disk); // Only a rebuild that was killed can have left one.
            GenerationWriter writer = GenerationWriter.open(disk, ManifestSlot.LIVE, null, merges);
            try {
                checkpoint.run();
                writer.keepRetained(clock);
                writer.commit(before.progress());
                // A writer that is waiting for its lock goes on with the merges itself.
                while (!LockHandoff.hasWriter(disk) && !writer.awaitMerges(CHECK_INTERVAL)) {
                    checkpoint.run();
                }
            } finally {
                writer.abandon();
            }
            RetentionCutoff cutoff = writer.manifest().retention().cutoff(before.cube());
            return before.eventsSince(cutoff) < before.events() ? Optional.of(cutoff.day()) : Optional.empty();
        }
    }

    /**
     * Estimates from below the bytes of the members that no event has any more. A level cannot use more members than
     * there are events, or entries in any node that has it.
     */
    private static double unusedMemberBytes(Snapshot live) {
        Forest forest = live.version().forest();
        long events = live.events();
        double unused = 0;
        for (Level level : forest.cube().levels()) {
            long used = forest.template().nodes().stream()
                    .filter(node -> (node.determinedMask() >>> level.index() & 1) != 0)
                    .mapToLong(forest::entries)
                    .reduce(events, Math::min);
            int members = forest.members(level).size();
            if (members > used) {
                long bytes = forest.segments().stream()
                        .mapToLong(segment -> segment.members(level).bytes())
                        .sum();
                unused += (double) bytes * (double) (members - used) / members;
            }
        }
        return unused;
    }
}
