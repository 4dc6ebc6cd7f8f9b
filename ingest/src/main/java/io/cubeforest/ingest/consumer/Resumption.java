package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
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

/** Sets a consumer where the store left off, and finds where the topic no longer agrees with the store. */
final class Resumption {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final Consumer<byte[], byte[]> consumer;
    private final Topic topic;
    private final Progress stored;
    private final Uncounted uncounted;
    private final List<Position> positions = new ArrayList<>();
    private final List<Gap> gaps = new ArrayList<>();
    private final Map<TopicPartition, Long> starts;
    private final Map<TopicPartition, Long> ends;

    Resumption(Consumer<byte[], byte[]> consumer, Topic topic, Extent extent, Progress stored) {
        this.consumer = consumer;
        this.topic = topic;
        this.stored = stored;
        this.uncounted = Uncounted.decode(stored.sourceState());
        List<TopicPartition> partitions = topic.partitions().stream()
                .filter(partition -> extent.partitions().test(partition.partition()))
                .toList();
        this.starts = consumer.beginningOffsets(partitions, TIMEOUT);
        this.ends = consumer.endOffsets(partitions, TIMEOUT);

        List<Position> earlier = stored.positions().stream()
                .filter(position -> position.topic().equals(topic.name()))
                .toList();
        if (earlier.isEmpty()) {
            begin(partitions, extent.since() == null ? starts : offsetsAt(extent.since(), partitions));
        } else if (earlier.stream().anyMatch(position -> !position.topicId().equals(topic.id()))) {
            earlier.forEach(this::abandon);
            begin(partitions, starts);
        } else {
            partitions.forEach(this::resume);
        }
        consumer.assign(partitions);
        positions.stream()
                .filter(position -> partitions.contains(partitionOf(position)))
                .forEach(this::seek);
    }

    /** Returns the new disagreements, which an operator has to accept. */
    List<Gap> gaps() {
        return gaps;
    }

    /** Returns the progress to go on from, past the gaps. It is the stored one itself if nothing has changed. */
    Progress progress() {
        if (gaps.isEmpty() && stored.positions().containsAll(positions)) {
            return stored;
        }
        Progress next = stored.withPositions(positions).withSourceState(uncounted.encode());
        for (Gap gap : gaps) {
            next = next.plusGap(gap);
        }
        return next;
    }

    /** Returns each partition's last stable offset. */
    Map<Integer, Long> ends() {
        return ends.entrySet().stream()
                .collect(Collectors.toMap(end -> end.getKey().partition(), Map.Entry::getValue));
    }

    static TopicPartition partitionOf(Position position) {
        return new TopicPartition(position.topic(), position.partition());
    }

    static OffsetAndMetadata offsetOf(Position position) {
        return new OffsetAndMetadata(
                position.nextOffset(), Optional.of(position.leaderEpoch()).filter(epoch -> epoch >= 0), "");
    }

    private void begin(List<TopicPartition> partitions, Map<TopicPartition, Long> offsets) {
        for (TopicPartition partition : partitions) {
            long offset = offsets.getOrDefault(partition, 0L);
            uncounted.add(partition, 0, offset);
            positions.add(at(partition, offset));
        }
    }

    private void abandon(Position old) {
        TopicPartition partition = partitionOf(old);
        String reason = "the topic was deleted and made again, with the id %s; the store had read %s up to offset %d"
                .formatted(topic.id(), old.topicId(), old.nextOffset());
        gap(partition, old.nextOffset(), old.nextOffset(), reason);
        uncounted.truncate(partition, 0);
        positions.add(at(partition, 0)); // Stands only if the new topic lacks this partition.
    }

    private void resume(TopicPartition partition) {
        // A partition that was added later is owed from its very first offset.
        Position position = stored.position(topic.name(), partition.partition()).orElse(at(partition, 0));
        long next = position.nextOffset();
        long agreed = agreedUpTo(position);
        if (agreed < next) {
            String reason = "the log was truncated, and offsets %d to %d, which the store has read, were cut from it"
                    .formatted(agreed, next - 1);
            gap(partition, agreed, next, reason);
            uncounted.truncate(partition, agreed);
            position = at(partition, agreed);
        }
        long start = starts.getOrDefault(partition, 0L);
        if (agreed < start) {
            String reason = "offsets %d to %d were removed before they were read".formatted(agreed, start - 1);
            gap(partition, agreed, start, reason);
            uncounted.add(partition, agreed, start);
            position = at(partition, start);
        }
        positions.add(position);
    }

    /** Asks the leader where the position's epoch ended, which shows a truncation even if the log has grown again. */
    private long agreedUpTo(Position position) {
        TopicPartition partition = partitionOf(position);
        long agreed = Math.min(position.nextOffset(), ends.getOrDefault(partition, 0L));
        if (position.leaderEpoch() < 0 || position.nextOffset() <= starts.getOrDefault(partition, 0L)) {
            return agreed;
        }
        try {
            consumer.assign(List.of(partition));
            seek(position);
            consumer.position(partition, TIMEOUT);
        } catch (LogTruncationException e) {
            OffsetAndMetadata divergence = e.divergentOffsets().get(partition);
            return divergence == null ? starts.getOrDefault(partition, 0L) : divergence.offset();
        } catch (TimeoutException e) {
            // A cluster that was restored to an older epoch never answers, but its shorter log says enough.
            if (agreed == position.nextOffset()) {
                throw e;
            }
        }
        return agreed;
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
        gaps.add(new Gap(topic.name(), partition.partition(), start, endExclusive, reason));
    }

    private Position at(TopicPartition partition, long offset) {
        return new Position(topic.name(), topic.id(), partition.partition(), offset, -1);
    }
}
