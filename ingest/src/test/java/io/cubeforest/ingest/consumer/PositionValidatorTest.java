package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.progress.TopicIds;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class PositionValidatorTest {
    private static PositionValidator resume(String topicId, Position... stored) {
        MockConsumer<byte[], byte[]> consumer = new MockConsumer<>("none");
        consumer.updateBeginningOffsets(Map.of(new TopicPartition("t", 0), 0L));
        consumer.updateEndOffsets(Map.of(new TopicPartition("t", 0), 20L));
        return new PositionValidator(
                consumer, new Topic("t", topicId, 1), ReadRange.of("t"), Progress.NONE.withPositions(List.of(stored)));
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
    void withoutIdsAPartitionThatIsGoneShowsANewTopic() {
        PositionValidator validator = resume(TopicIds.NONE, at(TopicIds.NONE, 0, 10), at(TopicIds.NONE, 1, 10));
        assertThat(validator.gaps()).hasSize(2).allMatch(gap -> gap.reason().contains("made again"));

        Position[] accepted = validator.progress().positions().toArray(Position[]::new);
        assertThat(accepted).containsExactly(at(TopicIds.NONE, 0, 0), at(TopicIds.NONE, 1, 0));
        assertThat(resume(TopicIds.NONE, accepted).gaps()).isEmpty();
    }
}
