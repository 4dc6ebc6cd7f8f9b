package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.consumer.SimulatedLog.Entry;
import io.cubeforest.ingest.consumer.SimulatedLog.Kind;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetCommitCallback;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.consumer.RetriableCommitFailedException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * A {@code read_committed} consumer without a reset policy. It validates its position by leader epoch, and reads on in a
 * new topic of the same name without a word.
 */
final class SimulatedConsumer extends MockConsumer<byte[], byte[]> {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(1);

    private final SimulatedKafka kafka;
    private final SimulatedProcess process;
    private final Random random;
    private final Consumer<Map<Integer, Long>> onGroupCommit;
    private final Map<TopicPartition, OffsetAndMetadata> positions = new LinkedHashMap<>();
    private final Map<TopicPartition, Long> knownEnds = new HashMap<>();
    private final Set<TopicPartition> paused = new HashSet<>();
    private final Queue<Runnable> callbacks = new ArrayDeque<>();

    SimulatedConsumer(
            SimulatedKafka kafka, SimulatedProcess process, Random random, Consumer<Map<Integer, Long>> onGroupCommit) {
        super("none");
        this.kafka = kafka;
        this.process = process;
        this.random = random;
        this.onGroupCommit = onGroupCommit;
    }

    @Override
    public synchronized void assign(Collection<TopicPartition> partitions) {
        super.assign(partitions);
        positions.keySet().retainAll(partitions);
    }

    @Override
    public synchronized void seek(TopicPartition partition, OffsetAndMetadata position) {
        positions.put(partition, position);
    }

    @Override
    public synchronized void pause(Collection<TopicPartition> partitions) {
        paused.addAll(partitions);
    }

    @Override
    public synchronized void resume(Collection<TopicPartition> partitions) {
        paused.removeAll(partitions);
    }

    @Override
    public synchronized Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(Map<TopicPartition, Long> times) {
        request("list offsets", times.keySet());
        Map<TopicPartition, OffsetAndTimestamp> found = new HashMap<>();
        times.forEach((partition, time) -> found.put(
                partition,
                log(partition).entries.stream()
                        .filter(entry -> entry.timestamp() >= time)
                        .findFirst()
                        .map(entry -> new OffsetAndTimestamp(entry.offset, entry.timestamp()))
                        .orElse(null)));
        return found;
    }

    @Override
    public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        process.step("poll");
        while (!callbacks.isEmpty()) {
            callbacks.remove().run();
        }
        process.await(timeout, () -> fetchable().stream().anyMatch(this::hasNews));
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> records = new LinkedHashMap<>();
        Map<TopicPartition, OffsetAndMetadata> moved = new LinkedHashMap<>();
        for (TopicPartition partition : fetchable()) {
            validate(partition);
            SimulatedLog log = log(partition);
            long from = positions.get(partition).offset();
            if (from < log.start() || from > log.end()) {
                throw new OffsetOutOfRangeException(Map.of(partition, from));
            }
            knownEnds.put(partition, log.lastStableOffset());
            long to = Math.min(log.lastStableOffset(), from + random.nextInt(30));
            for (long offset = from; offset < to; offset++) {
                Entry entry = log.entries.get((int) offset);
                if (entry.kind != Kind.MARKER && entry.kind != Kind.ABORTED) {
                    records.computeIfAbsent(partition, unused -> new ArrayList<>())
                            .add(kafka.record(entry));
                }
                moved.put(partition, new OffsetAndMetadata(offset + 1, Optional.of(entry.epoch), ""));
            }
        }
        positions.putAll(moved);
        return new ConsumerRecords<>(records, moved);
    }

    @Override
    public synchronized long position(TopicPartition partition, Duration timeout) {
        if (!timeout.isZero()) {
            request("validate position", List.of(partition));
            validate(partition);
        }
        return positions.get(partition).offset();
    }

    @Override
    public OptionalLong currentLag(TopicPartition partition) {
        return knownEnds.containsKey(partition)
                ? OptionalLong.of(
                        knownEnds.get(partition) - positions.get(partition).offset())
                : OptionalLong.empty();
    }

    @Override
    public Map<TopicPartition, Long> beginningOffsets(Collection<TopicPartition> partitions, Duration timeout) {
        return listOffsets(partitions, SimulatedLog::start);
    }

    @Override
    public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions, Duration timeout) {
        return listOffsets(partitions, SimulatedLog::lastStableOffset);
    }

    @Override
    public synchronized void commitAsync(
            Map<TopicPartition, OffsetAndMetadata> offsets, OffsetCommitCallback callback) {
        Exception failure = commit(offsets) ? null : new RetriableCommitFailedException("no coordinator");
        callbacks.add(() -> callback.onComplete(offsets, failure));
    }

    @Override
    public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets, Duration timeout) {
        if (!commit(offsets)) {
            throw new TimeoutException("no coordinator");
        }
    }

    private boolean commit(Map<TopicPartition, OffsetAndMetadata> offsets) {
        Map<Integer, Long> byNumber = new HashMap<>();
        offsets.forEach((partition, position) -> byNumber.put(partition.partition(), position.offset()));
        process.step("commit offsets");
        onGroupCommit.accept(byNumber);
        if (!kafka.brokerDown) {
            kafka.groupOffsets.putAll(byNumber);
        }
        return !kafka.brokerDown;
    }

    private Map<TopicPartition, Long> listOffsets(
            Collection<TopicPartition> partitions, ToLongFunction<SimulatedLog> offset) {
        request("list offsets", partitions);
        Map<TopicPartition, Long> offsets = new HashMap<>();
        partitions.forEach(partition -> offsets.put(partition, offset.applyAsLong(log(partition))));
        return offsets;
    }

    private void request(String name, Collection<TopicPartition> partitions) {
        process.step(name);
        if (!process.await(REQUEST_TIMEOUT, () -> partitions.stream().allMatch(this::hasLeader))) {
            throw new TimeoutException("no leader");
        }
    }

    private void validate(TopicPartition partition) {
        OffsetAndMetadata position = positions.get(partition);
        Optional<OffsetAndMetadata> end = position.leaderEpoch().map(log(partition)::endOfEpoch);
        if (end.isPresent() && end.get().offset() < position.offset()) {
            throw new LogTruncationException(Map.of(partition, position.offset()), Map.of(partition, end.get()));
        }
    }

    private List<TopicPartition> fetchable() {
        return positions.keySet().stream()
                .filter(partition -> hasLeader(partition) && !paused.contains(partition))
                .toList();
    }

    private boolean hasNews(TopicPartition partition) {
        return positions.get(partition).offset() < log(partition).lastStableOffset();
    }

    private boolean hasLeader(TopicPartition partition) {
        return !kafka.brokerDown && partition.partition() < kafka.logs.size();
    }

    private SimulatedLog log(TopicPartition partition) {
        return kafka.logs.get(partition.partition());
    }
}
