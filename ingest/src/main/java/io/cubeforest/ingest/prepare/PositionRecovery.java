package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.PositionValidator;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.RecordSender;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.progress.TopicIds;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares a group's positions with the raw topic, as {@code ingest} does a store's, and sets the group's offsets to
 * them. Left alone, Kafka Streams would go on from whatever is there, and say nothing.
 */
final class PositionRecovery {
    private static final Logger LOG = LoggerFactory.getLogger(PositionRecovery.class);

    private final KafkaClients clients;
    private final TopicAdmin topics;
    private final String group;
    private final PositionLog log;
    private final ProcessedOffsetsChangelog changelog;
    private boolean acceptsGaps;
    private boolean started;

    /** Accepts, if told to, only the gaps that are there at the first start. */
    PositionRecovery(KafkaClients clients, TopicAdmin topics, String group, PositionLog log, boolean acceptsGaps) {
        this.clients = clients;
        this.topics = topics;
        this.group = group;
        this.log = log;
        this.changelog = new ProcessedOffsetsChangelog(clients, topics, group);
        this.acceptsGaps = acceptsGaps;
    }

    /**
     * Makes the group ready for Kafka Streams, and returns the topic's id, which a broker may not give but once gave.
     *
     * @param onNewTopic runs before an earlier topic of the same name is forgotten
     * @throws CubeforestException of kind CONFLICT at a gap, and UNAVAILABLE if other processes have to stop first
     */
    String resume(Topic input, Runnable onNewTopic) {
        Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("group.id", group));
        try {
            // This waits for open transactions, so the positions are at least as new.
            Map<TopicPartition, OffsetAndMetadata> committed = consumer.committed(Set.copyOf(input.partitions()));
            Progress logged = log.read(input.name());
            Progress stored = logged.positions().isEmpty() ? unlogged(input, committed, consumer) : logged;
            PositionValidator validator =
                    new PositionValidator(consumer, List.of(input), ReadRange.of(input.name()), stored);
            List<Gap> gaps = validator.gaps();
            if (!gaps.isEmpty() && !acceptsGaps) {
                throw refusal(input, stored, gaps);
            }
            Progress next = validator.progress();
            moveGroup(input, next, committed, !gaps.isEmpty());
            if (stored.positions().stream().anyMatch(at -> PositionValidator.isOfEarlierTopic(at, input))) {
                onNewTopic.run();
                changelog.delete();
            }
            changelog.growTo(input);
            save(logged, next, gaps, changelog.rewind(input.name(), movedBack(stored, next)));
            if (!started) {
                report(validator, next);
            }
            started = true;
            acceptsGaps = false;
            return next.positions().stream()
                    .filter(at -> at.partition() < input.partitionCount())
                    .map(Position::topicId)
                    .filter(id -> !id.equals(TopicIds.NONE))
                    .findFirst()
                    .orElse(input.id());
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    /** A group from before there was a {@link PositionLog} has its processed offsets, and its offsets unless they expired. */
    private Progress unlogged(
            Topic input, Map<TopicPartition, OffsetAndMetadata> committed, Consumer<byte[], byte[]> consumer) {
        Map<Integer, Position> positions = changelog.positions(input.name());
        consumer.beginningOffsets(input.partitions()).forEach((partition, start) -> {
            Position handled = positions.get(partition.partition());
            OffsetAndMetadata offset = committed.get(partition);
            if (handled == null && offset == null) {
                positions.put(
                        partition.partition(),
                        PositionValidator.positionOf(partition, input.id(), new OffsetAndMetadata(start)));
            } else if (offset != null && (handled == null || offset.offset() >= handled.nextOffset())) {
                String id = handled == null ? input.id() : handled.topicId();
                positions.put(partition.partition(), PositionValidator.positionOf(partition, id, offset));
            }
        });
        return Progress.NONE.withPositions(positions.values());
    }

    /** Kafka allows this only while no process runs. If one does, the offsets that differ are its progress. */
    private void moveGroup(
            Topic input, Progress next, Map<TopicPartition, OffsetAndMetadata> committed, boolean acceptedGaps) {
        Map<TopicPartition, OffsetAndMetadata> moved = new HashMap<>();
        for (Position at : next.positions()) {
            OffsetAndMetadata now = committed.get(PositionValidator.partitionOf(at));
            if (at.partition() < input.partitionCount()
                    && (acceptedGaps || now == null || now.offset() != at.nextOffset())) {
                moved.put(PositionValidator.partitionOf(at), PositionValidator.offsetOf(at));
            }
        }
        if (!moved.isEmpty()
                && !topics.moveIdleGroup(group, moved)
                && (acceptedGaps || moved.keySet().stream().anyMatch(partition -> committed.get(partition) == null))) {
            throw new CubeforestException(
                    Kind.UNAVAILABLE,
                    "the offsets of the group '%s' can be set only once its other processes have stopped"
                            .formatted(group));
        }
    }

    /** Returns by partition the offsets from which a truncated log is read again. */
    private static Map<Integer, Long> movedBack(Progress stored, Progress next) {
        return next.positions().stream()
                .filter(at -> stored.position(at.topic(), at.partition())
                        .filter(before -> before.nextOffset() > at.nextOffset())
                        .isPresent())
                .collect(Collectors.toMap(Position::partition, Position::nextOffset));
    }

    /** The positions come last, so that after a crash the same gaps are found again. */
    private void save(Progress logged, Progress next, List<Gap> gaps, List<ProducerRecord<byte[], byte[]>> rewinds) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        gaps.forEach(gap -> records.add(log.recordOf(gap)));
        next.positions().stream()
                .filter(at -> !logged.positions().contains(at))
                .forEach(at -> records.add(log.recordOf(at)));
        if (records.isEmpty()) {
            return;
        }
        try (RecordSender sender = new RecordSender(clients)) {
            sender.send(rewinds, "move back the group '" + group + "'");
            sender.send(records, "note the positions of the group '" + group + "'");
        }
    }

    private static void report(PositionValidator validator, Progress next) {
        if (validator.gaps().isEmpty()) {
            validator.warnOfMissingId();
        }
        if (!next.gaps().isEmpty()) {
            LOG.warn("these gaps in the raw topic have been accepted:\n{}", PositionValidator.describe(next.gaps()));
        }
    }

    private CubeforestException refusal(Topic input, Progress stored, List<Gap> gaps) {
        Gap first = gaps.get(0);
        long read = stored.position(input.name(), first.partition())
                .map(Position::nextOffset)
                .orElse(0L);
        String what = first.endExclusive() > read
                ? "offsets %d to %d of partition %d of '%s' were deleted before prepare read them"
                        .formatted(first.start(), first.endExclusive() - 1, first.partition(), input.name())
                : "the topic '%s' no longer agrees with what the group '%s' has read".formatted(input.name(), group);
        return new CubeforestException(
                Kind.CONFLICT,
                "%s. The gaps are:\n%s\nTo go on with what the topic holds now, start once with --accept-gaps."
                        .formatted(what, PositionValidator.describe(gaps)));
    }
}
