package io.cubeforest.ingest.rebuild;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.PositionValidator;
import io.cubeforest.ingest.consumer.SkippedOffsets;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/** Finds and counts what the live generation holds and a rebuilt one does not. */
final class DataLossCheck {
    private static final int SHOWN_MAX = 20;

    private final List<Topic> topics;
    private final Progress live;
    private final SkippedOffsets liveSkipped;

    DataLossCheck(List<Topic> topics, Progress live) {
        this.topics = topics;
        this.live = live;
        this.liveSkipped = SkippedOffsets.decode(live.sourceState());
    }

    /** Returns the ranges at the partitions' starts that the live generation counted and the rebuilt one skips. */
    List<Gap> skipped(Progress rebuilt, Map<TopicPartition, Long> starts, String why) {
        SkippedOffsets rebuiltSkipped = SkippedOffsets.decode(rebuilt.sourceState());
        List<Gap> gaps = new ArrayList<>();
        for (Position position :
                live.positions().stream().filter(this::isReplayed).toList()) {
            TopicPartition partition = PositionValidator.partitionOf(position);
            long end = Math.min(position.nextOffset(), starts.getOrDefault(partition, 0L));
            long lost = rebuiltSkipped.countNotIn(liveSkipped, partition, end);
            if (lost > 0) {
                String reason = String.format(
                        Locale.ROOT, "%,d of the offsets 0 to %d, which the store has read, %s", lost, end - 1, why);
                gaps.add(new Gap(position.topic(), position.partition(), 0, end, reason));
            }
        }
        return gaps;
    }

    /** Describes what no replay of these topics can bring back: files, other topics, and what was cut from its log. */
    List<String> unrecoverable(Progress rebuilt, List<Gap> liveGaps) {
        List<String> lost = new ArrayList<>();
        Progress files = Progress.NONE.plusFiles(live.files());
        rebuilt.lacksOf(files).forEach(file -> lost.add(file + ", which no topic holds"));
        for (Position position : live.positions()) {
            if (!isReplayed(position) && position.nextOffset() > 0) {
                lost.add(String.format(
                        Locale.ROOT,
                        "partition %d: %,d offsets read from %s",
                        position.partition(),
                        position.nextOffset(),
                        topics.stream().anyMatch(topic -> topic.name().equals(position.topic()))
                                ? "the topic" + named(position.topic()) + " before it was deleted and made again"
                                : "the topic '" + position.topic() + "'"));
            }
        }
        liveGaps.stream()
                .filter(gap -> gap.start() < offset(live, new TopicPartition(gap.topic(), gap.partition())))
                .forEach(gap -> lost.add(describe(gap)));
        return lost;
    }

    /** Compares the events counted, once the rebuilt generation has reached the live one's offsets. */
    Optional<String> shortfall(Progress rebuilt, Cube cube) {
        // Records that only the new cube can count must not make up for others that are gone.
        SkippedOffsets rebuiltSkipped = SkippedOffsets.decode(rebuilt.sourceState());
        long gained = live.positions().stream()
                .filter(this::isReplayed)
                .mapToLong(position -> liveSkipped.countNotIn(
                        rebuiltSkipped, PositionValidator.partitionOf(position), position.nextOffset()))
                .sum();
        // What a new condition leaves out is not lost, unless there are signs that it is a wrong one.
        boolean plausible = rebuilt.accepted() > 0 && live.warnings().containsAll(rebuilt.warnings());
        long leftOut = plausible ? Math.max(0, rebuilt.leftOut() - live.leftOut()) : 0;
        long missing = live.accepted() + Math.min(gained, live.rejected()) - rebuilt.accepted() - leftOut;
        if (cube.takesChanges()) {
            // A record that is gained may be a delete. A compacted topic has fewer versions, but leaves as many events.
            long versions = live.accepted() - rebuilt.accepted() - leftOut;
            missing = Math.min(
                    versions,
                    versions - live.changes().removed() + rebuilt.changes().removed());
        }
        return missing <= 0
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "%,d events: at the same offsets the store has counted %,d and set aside %,d, the replay %,d and %,d",
                        missing,
                        live.accepted(),
                        live.rejected(),
                        rebuilt.accepted(),
                        rebuilt.rejected()));
    }

    /** Returns the live generation's accepted gaps whose events the rebuilt one lacks as well. */
    List<Gap> inherited(Progress rebuilt) {
        SkippedOffsets rebuiltSkipped = SkippedOffsets.decode(rebuilt.sourceState());
        return live.gaps().stream()
                .filter(gap -> gap.start() < gap.endExclusive()
                        && offset(live, new TopicPartition(gap.topic(), gap.partition())) > 0)
                .filter(gap -> rebuiltSkipped.contains(new TopicPartition(gap.topic(), gap.partition()), gap.start()))
                .toList();
    }

    /** Returns how far a generation has read a partition of a topic as it is now. */
    long offset(Progress progress, TopicPartition partition) {
        return progress.position(partition.topic(), partition.partition())
                .filter(this::isReplayed)
                .map(Position::nextOffset)
                .orElse(0L);
    }

    /** Tells whether the live generation passed an offset without counting it, or no longer knows. */
    boolean wasSkippedByLive(TopicPartition partition, long offset) {
        return liveSkipped.contains(partition, offset) || liveSkipped.hasForgotten(partition, offset);
    }

    CubeforestException refusal(List<String> lost) {
        return new CubeforestException(
                Kind.CONFLICT,
                String.format(
                        Locale.ROOT,
                        "the store has counted %,d events, and switching to this replay would lose:\n%s%s\n%s",
                        live.accepted(),
                        lost.stream().limit(SHOWN_MAX).map(line -> "  " + line).collect(Collectors.joining("\n")),
                        lost.size() > SHOWN_MAX ? "\n  and " + (lost.size() - SHOWN_MAX) + " more" : "",
                        "The store is unchanged. To switch all the same, run this again with --accept-loss. To change"
                                + " only the order or pruning, or to drop levels, --from-store loses nothing."));
    }

    String describe(Gap gap) {
        return describe(gap.topic(), gap.partition()) + ": " + gap.reason();
    }

    String describe(String topic, int partition) {
        return "partition " + partition + (topics.size() == 1 ? "" : " of '" + topic + "'");
    }

    private String named(String topic) {
        return topics.size() == 1 ? "" : " '" + topic + "'";
    }

    private boolean isReplayed(Position position) {
        return topics.stream().anyMatch(topic -> topic.isThatOf(position));
    }
}
