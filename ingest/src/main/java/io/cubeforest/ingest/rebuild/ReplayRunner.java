package io.cubeforest.ingest.rebuild;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.consumer.PositionValidator;
import io.cubeforest.ingest.consumer.TopicOffsets;
import io.cubeforest.ingest.deadletter.DeadLetters;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Derive;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Rebuild;
import io.cubeforest.store.StoreStatus;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The steps of a replay, from its first offsets to the switch. */
final class ReplayRunner {
    /** The live ingest stays paused for the last round, which starts once this few offsets are left. */
    private static final long LAST_ROUND_OFFSETS = 50_000;

    private static final int ROUNDS_MAX = 10;

    private final Path directory;

    private final @Nullable Instant since;
    private final TopicOffsets offsets;
    private final Replay replay;
    private final RejectFilter rejects;
    private final Replay.Options options;
    private final Replay.Listener listener;
    private final Map<TopicPartition, Long> starts;

    ReplayRunner(Replay replay, TopicAdmin topics, TopicOffsets offsets) {
        this.directory = replay.directory;

        this.since = replay.range.since();
        this.offsets = offsets;
        this.replay = replay;
        this.rejects = new RejectFilter(topic -> new DeadLetters(replay.clients, topics, topic), replay.options);
        this.options = replay.options;
        this.listener = replay.listener;
        this.starts = offsets.starts();
    }

    void buildFirst(Cube cube) {
        try (StoreWriter writer = StoreWriter.open(directory, cube)) {
            writer.keepRetained(Clock.systemUTC());
            read(writer, offsets.ends(), Progress.NONE, errorPolicy());
        }
        Derive.Listener stoppable = (read, all) -> replay.checkNotStopped();
        if (options.keepSince() != null) {
            Derive.forest(directory, cube, options.keepSince(), stoppable);
            Rebuild.discardOthers(directory);
        }
        Derive.retention(directory, Clock.systemUTC(), stoppable);
    }

    void replayAndSwitch(Rebuild rebuild) {
        StoreWriter writer = rebuild.writer();
        boolean fresh = writer.progress().positions().isEmpty();
        List<Gap> skipped;
        try {
            rebuild.keepRetained(Clock.systemUTC(), options.keepSince());
            // Reading nothing fixes the starting offsets, from which most losses can be told at once.
            replay.read(writer, Map.of(), errorPolicy(), letters -> letters, new IngestListener() {});
            skipped = checkStartOffsets(writer.progress(), rebuild.liveProgress());
        } catch (CubeforestException e) {
            if (fresh) {
                rebuild.discard();
            }
            throw e;
        }
        if (!fresh) {
            listener.noted("going on from the " + writer.progress().accepted() + " events that are there");
        }
        warnOfErasures(writer.erasures());
        Progress live = catchUpAndPause(rebuild);
        compare(writer.progress(), writer.cube(), live);
        readAhead(rebuild, live);
        recordGaps(writer, live, skipped);
        replay.checkNotStopped();
        rebuild.switchOver(options.acceptsLoss());
    }

    /** An erasure goes by offsets, which mean nothing in a mirror or in a topic that was made again. */
    private void warnOfErasures(List<Erasure> erasures) {
        for (Erasure erasure : erasures) {
            if (offsets.topics().stream()
                    .noneMatch(topic -> erasure.positions().stream().anyMatch(topic::isThatOf))) {
                listener.noted(
                        "warning: the erasure of %s was of events from elsewhere; if this replay has them too, erase them again"
                                .formatted(
                                        Instant.ofEpochMilli(erasure.atMillis()).truncatedTo(ChronoUnit.SECONDS)));
            }
        }
    }

    private List<Gap> checkStartOffsets(Progress rebuilt, Progress live) {
        DataLossCheck losses = new DataLossCheck(offsets.topics(), live);
        List<Gap> skipped =
                losses.skipped(rebuilt, starts, since == null ? "are no longer in the topic" : "come before " + since);
        List<String> lost = new ArrayList<>(losses.unrecoverable(rebuilt, offsets.gaps(live)));
        skipped.forEach(gap -> lost.add(losses.describe(gap)));
        acceptOrRefuse(losses, lost);
        return skipped;
    }

    /** Reads up to the live generation's offsets as they move on, and returns its progress, paused and caught up with. */
    private Progress catchUpAndPause(Rebuild rebuild) {
        StoreWriter writer = rebuild.writer();
        for (int round = 0; round < ROUNDS_MAX; round++) {
            Progress live = rebuild.liveProgress();
            if (readUpTo(writer, live) <= LAST_ROUND_OFFSETS) {
                break;
            }
            writer.awaitMerges();
        }
        Progress live = rebuild.pauseLive();
        readUpTo(writer, live);
        return live;
    }

    private long readUpTo(StoreWriter writer, Progress live) {
        DataLossCheck losses = new DataLossCheck(offsets.topics(), live);
        Map<TopicPartition, Long> ends = new HashMap<>(offsets.ends());
        // The live generation may have a partition that is newer than this replay.
        live.positions().forEach(position -> ends.putIfAbsent(PositionValidator.partitionOf(position), Long.MAX_VALUE));
        ends.replaceAll((partition, end) -> Math.min(end, losses.offset(live, partition)));
        // Long runs of bad records that the live generation has passed are no sign of wrong settings.
        return read(writer, ends, live, ErrorPolicy.inARow(Long.MAX_VALUE));
    }

    private void compare(Progress rebuilt, Cube cube, Progress live) {
        if (rebuilt.accepted() == 0 && rejects.newlyRejected() > 0 && options.maxRejects() == null) {
            throw CubeforestException.invalid("the replay could count no record at all, so the cube file or the"
                    + " registry may be wrong; 'cubeforest dead-letters list' says why. The store is unchanged.");
        }
        DataLossCheck losses = new DataLossCheck(offsets.topics(), live);
        acceptOrRefuse(losses, losses.shortfall(rebuilt, cube).stream().toList());
        if (rebuilt.leftOut() > live.leftOut()) {
            listener.noted("'where' leaves out " + (rebuilt.leftOut() - live.leftOut()) + " more events than before");
        }
        if (rejects.newlyRejected() > 0) {
            listener.noted(rejects.newlyRejected() + " records that the store had counted are now dead letters");
        }
    }

    /** Reads what the live generation has not, unless that is much and a running ingest will see to it. */
    private void readAhead(Rebuild rebuild, Progress live) {
        StoreWriter writer = rebuild.writer();
        Map<TopicPartition, Long> ends = offsets.ends();
        if (remaining(writer.progress(), ends) <= LAST_ROUND_OFFSETS) {
            read(writer, ends, live, errorPolicy());
        } else if (remaining(Progress.NONE, ends) == remaining(live, ends) || !isReadLive()) {
            rebuild.resumeLive();
            read(writer, ends, live, errorPolicy());
            writer.awaitMerges();
            catchUpAndPause(rebuild);
        }
    }

    /** Tells whether an ingest runs that reads all of the replay's topics. */
    private boolean isReadLive() {
        return StoreStatus.heartbeats(directory).stream()
                .filter(beat -> beat.isAlive(Instant.now()))
                .map(Heartbeat::topic)
                .toList()
                .containsAll(replay.range.topics());
    }

    private void recordGaps(StoreWriter writer, Progress live, List<Gap> skipped) {
        Progress progress = writer.progress();
        for (Gap gap : Stream.concat(
                        new DataLossCheck(offsets.topics(), live).inherited(progress).stream(), skipped.stream())
                .toList()) {
            progress = progress.gaps().contains(gap) ? progress : progress.plusGap(gap);
        }
        writer.commit(progress);
    }

    /** Returns the number of offsets that there were to read. */
    private long read(StoreWriter writer, Map<TopicPartition, Long> ends, Progress live, ErrorPolicy errorPolicy) {
        long remaining = remaining(writer.progress(), ends);
        if (remaining > 0) {
            DataLossCheck losses = new DataLossCheck(offsets.topics(), live);
            Map<TopicPartition, Long> allEnds = offsets.ends();
            long all = remaining(Progress.NONE, allEnds);
            rejects.invalidateKnown();
            replay.read(writer, ends, errorPolicy, bad -> rejects.filter(bad, losses, live), new IngestListener() {
                @Override
                public void committed(Commit commit) {
                    listener.advanced(all - remaining(commit.progress(), allEnds), all);
                }
            });
        }
        return remaining;
    }

    private long remaining(Progress progress, Map<TopicPartition, Long> ends) {
        long remaining = 0;
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            long next = offsets.reached(progress, end.getKey()).orElse(starts.getOrDefault(end.getKey(), 0L));
            remaining += Math.max(0, end.getValue() - next);
        }
        return remaining;
    }

    private void acceptOrRefuse(DataLossCheck losses, List<String> lost) {
        if (!lost.isEmpty() && !options.acceptsLoss()) {
            throw losses.refusal(lost);
        }
        lost.forEach(loss -> listener.noted("accepted as lost: " + loss));
    }

    private ErrorPolicy errorPolicy() {
        return options.maxRejects() == null ? ErrorPolicy.DEFAULT : ErrorPolicy.inARow(options.maxRejects());
    }
}
