package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.progress.TopicIds;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class PositionValidatorTest {
    private static PositionValidator resume(String topicId, Position... stored) {
        return resume(new MockConsumer<>("none"), topicId, stored);
    }

    private static PositionValidator resume(MockConsumer<byte[], byte[]> consumer, String topicId, Position... stored) {
        consumer.updateBeginningOffsets(Map.of(new TopicPartition("t", 0), 0L));
        consumer.updateEndOffsets(Map.of(new TopicPartition("t", 0), 20L));
        return new PositionValidator(
                consumer,
                List.of(new Topic("t", topicId, 1)),
                ReadRange.of("t"),
                Progress.NONE.withPositions(List.of(stored)));
    }

    private static Position at(String topicId, int partition, long offset) {
        return new Position("t", topicId, partition, offset, -1);
    }

    @Test
    void aBrokerWithoutIdsLeavesTheKnownIdInPlace() {
        PositionValidator validator = resume(TopicIds.NONE, at("known", 0, 10));

        assertThat(validator.gaps()).isEmpty();
        assertThat(validator.progress().positions()).containsExactly(at("known", 0, 10));
    }

    @Test
    void aTruncatedPositionKeepsTheEpochThatShowsALaterTruncation() {
        MockConsumer<byte[], byte[]> truncated = new MockConsumer<>("none") {
            @Override
            public synchronized long position(TopicPartition partition, Duration timeout) {
                throw new LogTruncationException(
                        Map.of(partition, 10L), Map.of(partition, new OffsetAndMetadata(6, Optional.of(2), "")));
            }
        };
        PositionValidator validator = resume(truncated, "id", new Position("t", "id", 0, 10, 3));

        assertThat(validator.gaps()).extracting(Gap::start, Gap::endExclusive).containsExactly(tuple(6L, 10L));
        assertThat(validator.progress().positions()).containsExactly(new Position("t", "id", 0, 6, 2));
    }

    @Test
    void withoutIdsAPartitionThatIsGoneShowsANewTopic() {
        PositionValidator validator = resume(TopicIds.NONE, at(TopicIds.NONE, 0, 10), at(TopicIds.NONE, 1, 10));
        assertThat(validator.gaps()).hasSize(2).allMatch(gap -> gap.reason().contains("made again"));

        Position[] accepted = validator.progress().positions().toArray(Position[]::new);
        assertThat(accepted).containsExactly(at(TopicIds.NONE, 0, 0), at(TopicIds.NONE, 1, 0));
        assertThat(resume(TopicIds.NONE, accepted).gaps()).isEmpty();
    }
}
