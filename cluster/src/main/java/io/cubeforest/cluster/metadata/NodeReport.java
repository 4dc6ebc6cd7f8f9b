package io.cubeforest.cluster.metadata;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node's {@code ingest} process holds, as of a time in epoch milliseconds. */
public record NodeReport(
        String node,
        String group,
        int shards,
        boolean running,
        long atMillis,
        @JsonProperty("copies") List<ShardReport> replicas) {
    /** How often a running process says it again if nothing has changed. */
    public static final Duration INTERVAL = Duration.ofSeconds(3);

    /** Starts the detail of a shard whose replica could not make an erasure. */
    public static final String ERASURE_FAILED = "has yet to erase what another copy has: ";

    /** What is being done with a shard. */
    public enum State {
        /** The topic has yet to be created. */
        NO_TOPIC,
        /** It is looking for a source, or copying from one. */
        FETCHING,
        CATCHING_UP,
        READING,
        /** It cannot go on, for the reason in the detail, and tries again from time to time. */
        STUCK,
        /** Nothing reads into it. It is kept until the shard's owner has all that it has. */
        KEPT;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    /**
     * A node's part in one shard.
     *
     * @param owned whether the consumer group has given the shard to this node
     * @param stored the complete replica that the node has, if any
     * @param lags by the number of a partition in the {@link TopicSet}, where known
     */
    public record ShardReport(
            int shard,
            boolean owned,
            State state,
            String detail,
            @Nullable Stored stored,
            Map<Integer, Long> lags,
            double eventsPerSecond) {
        public OptionalLong lag() {
            return lags.values().stream().mapToLong(Long::longValue).reduce(Long::sum);
        }
    }

    /**
     * What is durable in a replica.
     *
     * @param topicId empty if it has read no partition
     * @param currentCube whether it has the cube and forest of its group's config
     */
    public record Stored(String name, String topicId, Map<Integer, Long> offsets, int gaps, boolean currentCube) {
        public long offsetsSum() {
            return offsets.values().stream().mapToLong(Long::longValue).sum();
        }

        /** Tells whether nothing is lost if the other is deleted. */
        public boolean supersedes(Stored other) {
            return (other.topicId.isEmpty() || TopicSet.match(topicId, other.topicId))
                    && (currentCube || !other.currentCube)
                    && gaps <= other.gaps
                    && other.offsets.entrySet().stream()
                            .allMatch(at -> offsets.getOrDefault(at.getKey(), 0L) >= at.getValue());
        }
    }

    public NodeReport {
        replicas = List.copyOf(replicas);
    }

    public boolean isAlive(Instant now) {
        return running && now.toEpochMilli() - atMillis < 5 * INTERVAL.toMillis();
    }

    List<PartitionRead> partitionsRead() {
        return replicas.stream()
                .flatMap(replica -> Stream.ofNullable(replica.stored()))
                .flatMap(stored -> stored.offsets().entrySet().stream()
                        .filter(at -> at.getValue() > 0)
                        .map(at -> new PartitionRead(group, stored.topicId(), at.getKey())))
                .toList();
    }

    public Optional<ShardReport> reportOn(int shard) {
        return replicas.stream().filter(replica -> replica.shard() == shard).findFirst();
    }
}
