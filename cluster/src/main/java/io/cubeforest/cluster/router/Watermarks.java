package io.cubeforest.cluster.router;

import io.cubeforest.progress.TopicIds;
import io.cubeforest.schemas.node.v1.CopyState;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;

/**
 * How far this router's answers have reached in each partition, so that a failover does not take them back. A mark
 * lapses after a minute without an answer, since a log that was truncated never reaches it again.
 */
final class Watermarks {
    private static final long LAPSE_NANOS = Duration.ofMinutes(1).toNanos();

    private record Mark(String topicId, long nextOffset, long setNanos) {
        boolean holds() {
            return System.nanoTime() - setNanos < LAPSE_NANOS;
        }

        boolean isPast(CopyState.Position position) {
            return TopicIds.match(topicId, position.getTopicId()) && nextOffset > position.getNextOffset();
        }
    }

    private final Map<TopicPartition, Mark> marks = new ConcurrentHashMap<>();

    boolean admit(RemoteReplica replica) {
        for (Map.Entry<TopicPartition, Mark> entry : marks.entrySet()) {
            Mark mark = entry.getValue();
            if (replica.isFor(entry.getKey().partition())
                    && mark.holds()
                    && replica.position(entry.getKey().topic(), entry.getKey().partition())
                            .map(mark::isPast)
                            .orElse(mark.nextOffset() > 0)) {
                return false;
            }
        }
        return true;
    }

    void raiseTo(RemoteReplica replica) {
        for (CopyState.Position at : replica.state().getPositionsList()) {
            marks.merge(
                    new TopicPartition(at.getTopic(), at.getPartition()),
                    new Mark(at.getTopicId(), at.getNextOffset(), System.nanoTime()),
                    (old, next) -> old.holds() && old.isPast(at) ? old : next);
        }
    }
}
