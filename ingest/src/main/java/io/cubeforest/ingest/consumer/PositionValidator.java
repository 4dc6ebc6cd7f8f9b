package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.progress.TopicIds;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets a consumer where a reader left off, and finds where a topic no longer agrees with what it has read. */
public final class PositionValidator {
    private static final Logger LOG = LoggerFactory.getLogger(PositionValidator.class);
    private static final int GAPS_SHOWN_MAX = 20;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** Starts the stored reason of a truncation's gap, which is all that tells it from the other kinds. */
    private static final String TRUNCATED = "the log was truncated";

    private final Consumer<byte[], byte[]> consumer;
    private final List<Topic> topics;
    private final Progress stored;
    private final SkippedOffsets skipped;
    private final List<Position> positions = new ArrayList<>();
    private final List<Gap> gaps = new ArrayList<>();
    private final Map<TopicPartition, Long> starts;
    private final Map<TopicPartition, Long> ends;

    public PositionValidator(Consumer<byte[], byte[]> consumer, List<Topic> topics, ReadRange range, Progress stored) {
        this.consumer = consumer;
        this.topics = topics;
        this.stored = stored;
        this.skipped = SkippedOffsets.decode(stored.sourceState());
        List<TopicPartition> partitions = topics.stream()
                .flatMap(topic -> range.partitionsOf(topic).stream())
                .toList();
        this.starts = consumer.beginningOffsets(partitions, TIMEOUT);
        this.ends = consumer.endOffsets(partitions, TIMEOUT);
        topics.forEach(topic -> place(topic, range));
        consumer.assign(partitions);
        positions.stream()
                .filter(position -> partitions.contains(partitionOf(position)))
                .forEach(this::seek);
    }

    private void place(Topic topic, ReadRange range) {
        List<TopicPartition> partitions = range.partitionsOf(topic);
        List<Position> earlier = stored.positions().stream()
                .filter(position -> position.topic().equals(topic.name()))
                .toList();
        if (earlier.isEmpty()) {
            begin(topic, partitions, range.since() == null ? starts : offsetsAt(range.since(), partitions));
        } else if (earlier.stream().anyMatch(position -> isOfEarlierTopic(position, topic))) {
            earlier.forEach(old -> abandon(topic, old));
            begin(topic, partitions, starts);
        } else {
            partitions.forEach(partition -> resume(topic, partition));
        }
    }

    /** Returns the new disagreements, which an operator has to accept. */
    public List<Gap> gaps() {
        return gaps;
    }

    /** Returns the progress to go on from, past the gaps. It is the stored one itself if nothing has changed. */
    public Progress progress() {
        if (gaps.isEmpty() && stored.positions().containsAll(positions)) {
            return stored;
        }
        Progress next = stored.withPositions(positions).withSourceState(skipped.encode());
        for (Gap gap : gaps) {
            next = next.plusGap(gap);
        }
        return next;
    }

    /** Returns each partition's last stable offset. */
    Map<TopicPartition, Long> ends() {
        return ends;
    }

    /** Tells whether a position was reached in a topic of this name that has since been deleted. */
    public static boolean isOfEarlierTopic(Position position, Topic topic) {
        // Where ids cannot tell, a partition that is gone does, since a topic never loses one.
        boolean partitionGone = position.partition() >= topic.partitionCount() && position.nextOffset() > 0;
        return !topic.matches(position.topicId())
                || (partitionGone && !(topic.hasId() && topic.id().equals(position.topicId())));
    }

    /** Tells whether a store has read an offset of the present topic that a truncation then gave to another record. */
    static boolean wasTruncated(Progress progress, TopicPartition partition, long offset) {
        boolean truncated = false;
        for (Gap gap : progress.gaps()) {
            if (gap.topic().equals(partition.topic()) && gap.partition() == partition.partition()) {
                // An empty gap marks a topic that was made again, of which the gaps before it say nothing.
                truncated &= gap.start() < gap.endExclusive();
                truncated |= gap.reason().startsWith(TRUNCATED) && gap.start() <= offset && offset < gap.endExclusive();
            }
        }
        return truncated;
    }

    /** Says so if it cannot be known that the topic is the one which was read before. */
    public void warnOfMissingId() {
        topics.forEach(this::warnOfMissingId);
    }

    private void warnOfMissingId(Topic topic) {
        if (!topic.hasId()) {
            LOG.warn(
                    "Kafka gives no topic id for '{}', as brokers before 2.8 do not. If the topic is deleted and made"
                            + " again, that is noticed only while it is shorter than what has been read; otherwise its"
                            + " first records are missed",
                    topic.name());
        } else if (stored.positions().stream()
                .anyMatch(position -> position.topic().equals(topic.name())
                        && position.partition() < topic.partitionCount()
                        && position.topicId().equals(TopicIds.NONE))) {
            LOG.warn(
                    "'{}' was read without a topic id, and now has {}; it is taken for the same topic",
                    topic.name(),
                    topic.id());
        }
    }

    /** Returns an indented line for each of the first few gaps. */
    public static String describe(List<Gap> gaps) {
        return gaps.stream()
                        .limit(GAPS_SHOWN_MAX)
                        .map(gap -> "  partition " + gap.partition() + ": " + gap.reason())
                        .collect(Collectors.joining("\n"))
                + (gaps.size() > GAPS_SHOWN_MAX ? "\n  ..." : "");
    }

    public static TopicPartition partitionOf(Position position) {
        return new TopicPartition(position.topic(), position.partition());
    }

    public static Position positionOf(TopicPartition partition, String topicId, OffsetAndMetadata offset) {
        return new Position(
                partition.topic(),
                topicId,
                partition.partition(),
                offset.offset(),
                offset.leaderEpoch().orElse(-1));
    }

    public static OffsetAndMetadata offsetOf(Position position) {
        return new OffsetAndMetadata(
                position.nextOffset(), Optional.of(position.leaderEpoch()).filter(epoch -> epoch >= 0), "");
    }

    private void begin(Topic topic, List<TopicPartition> partitions, Map<TopicPartition, Long> offsets) {
        for (TopicPartition partition : partitions) {
            long offset = offsets.getOrDefault(partition, 0L);
            skipped.add(partition, 0, offset);
            positions.add(at(topic, partition, offset));
        }
    }

    private void abandon(Topic topic, Position old) {
        TopicPartition partition = partitionOf(old);
        String reason = "the topic was deleted and made again, with the id %s; %s had been read up to offset %d"
                .formatted(topic.id(), old.topicId(), old.nextOffset());
        gap(partition, old.nextOffset(), old.nextOffset(), reason);
        skipped.truncate(partition, 0);
        positions.add(at(topic, partition, 0)); // Stands only if the new topic lacks this partition.
    }

    private void resume(Topic topic, TopicPartition partition) {
        // A partition that was added later is owed from its very first offset.
        Position position = stored.position(topic.name(), partition.partition()).orElse(at(topic, partition, 0));
        long next = position.nextOffset();
        OffsetAndMetadata divergence = agreedUpTo(position);
        long agreed = divergence.offset();
        if (agreed < next) {
            String reason = TRUNCATED
                    + ", and offsets %d to %d, which have been read, were cut from it".formatted(agreed, next - 1);
            gap(partition, agreed, next, reason);
            skipped.truncate(partition, agreed);
            // Without the epoch, a second and deeper truncation would go unseen once the log has grown again.
            position = positionOf(partition, topic.id(), divergence);
        }
        long start = starts.getOrDefault(partition, 0L);
        if (agreed < start) {
            String reason = "offsets %d to %d were removed before they were read".formatted(agreed, start - 1);
            gap(partition, agreed, start, reason);
            skipped.add(partition, agreed, start);
            position = at(topic, partition, start);
        }
        // The id that an upgrade of the brokers has brought is kept from now on.
        String id = topic.hasId() ? topic.id() : position.topicId();
        positions.add(
                new Position(topic.name(), id, position.partition(), position.nextOffset(), position.leaderEpoch()));
    }

    /** Asks the leader where the position's epoch ended, which shows a truncation even if the log has grown again. */
    private OffsetAndMetadata agreedUpTo(Position position) {
        TopicPartition partition = partitionOf(position);
        long agreed = Math.min(position.nextOffset(), ends.getOrDefault(partition, 0L));
        if (position.leaderEpoch() < 0 || position.nextOffset() <= starts.getOrDefault(partition, 0L)) {
            return new OffsetAndMetadata(agreed);
        }
        try {
            consumer.assign(List.of(partition));
            seek(position);
            consumer.position(partition, TIMEOUT);
        } catch (LogTruncationException e) {
            return e.divergentOffsets()
                    .getOrDefault(partition, new OffsetAndMetadata(starts.getOrDefault(partition, 0L)));
        } catch (TimeoutException e) {
            // A cluster that was restored to an older epoch never answers, but its shorter log says enough.
            if (agreed == position.nextOffset()) {
                throw e;
            }
        }
        return new OffsetAndMetadata(agreed);
    }

    private Map<TopicPartition, Long> offsetsAt(Instant since, List<TopicPartition> partitions) {
        Map<TopicPartition, OffsetAndTimestamp> found = consumer.offsetsForTimes(
                partitions.stream().collect(Collectors.toMap(Function.identity(), unused -> since.toEpochMilli())),
                TIMEOUT);
        Map<TopicPartition, Long> offsets = new HashMap<>(ends);
        found.forEach((partition, first) -> {
            if (first != null) {
                offsets.put(partition, first.offset());
            }
        });
        return offsets;
    }

    private void seek(Position position) {
        consumer.seek(partitionOf(position), offsetOf(position));
    }

    private void gap(TopicPartition partition, long start, long endExclusive, String reason) {
        gaps.add(new Gap(partition.topic(), partition.partition(), start, endExclusive, reason));
    }

    private static Position at(Topic topic, TopicPartition partition, long offset) {
        return new Position(topic.name(), topic.id(), partition.partition(), offset, -1);
    }
}
