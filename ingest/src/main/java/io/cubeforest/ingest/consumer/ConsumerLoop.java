package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.ingest.consumer.ErrorPolicy.Decision;
import io.cubeforest.ingest.consumer.ErrorPolicy.LastAccepted;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.Position;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One session of reading, until it has caught up or something asks for a new start. Read {@link #step} first. */
final class ConsumerLoop {
    private static final Logger LOG = LoggerFactory.getLogger(ConsumerLoop.class);
    private static final Duration IDLE_POLL = Duration.ofMillis(100);
    private static final Duration BUSY_POLL = Duration.ofMillis(2);
    private static final long LINGER_NANOS_MIN = Duration.ofMillis(15).toNanos();
    private static final long MEASURE_INTERVAL_NANOS = Duration.ofMillis(200).toNanos();
    private static final int BACKLOG_MIN = 10_000;
    private static final long BACKLOG_DELAY_NANOS = Duration.ofSeconds(2).toNanos();

    /**
     * What outlasts a session.
     *
     * @param ends the offsets to stop before, or null to go on
     * @param acceptedAtStart the store's events before the first session
     */
    record Run(
            IngestSettings settings,
            @Nullable Map<TopicPartition, Long> ends,
            long acceptedAtStart,
            Scheduler scheduler,
            StopSignal stop,
            IngestHealth health) {}

    private final Run run;
    private final Consumer<byte[], byte[]> consumer;
    private final List<TopicPartition> partitions;
    private final BatchAccumulator accumulator;
    private final BatchCommitter committer;
    private final BatchPacer pacer;
    private final GroupOffsets group;
    private final BooleanSupplier shouldEnd;

    /** The last poll's records that are yet to be decoded: a list for each partition, the first from {@link #next}. */
    private final Queue<List<ConsumerRecord<byte[], byte[]>>> polled = new ArrayDeque<>();

    private int next;
    private Map<TopicPartition, OffsetAndMetadata> offsetsAfterPoll = Map.of();
    private long measuredAtNanos;
    private boolean holding;
    private boolean ending;
    private @Nullable CubeforestException registryOutage;
    private @Nullable CubeforestException stopCause;

    ConsumerLoop(
            Run run,
            Consumer<byte[], byte[]> consumer,
            BatchAccumulator accumulator,
            BatchCommitter committer,
            GroupOffsets group,
            BooleanSupplier shouldEnd) {
        this.run = run;
        this.consumer = consumer;
        this.partitions = List.copyOf(consumer.assignment());
        this.accumulator = accumulator;
        this.committer = committer;
        this.pacer = new BatchPacer(run.settings().batching());
        this.group = group;
        this.shouldEnd = shouldEnd;
        this.measuredAtNanos = run.scheduler().nanos() - MEASURE_INTERVAL_NANOS;
    }

    /**
     * The main road of an event. Recovery trusts the manifest alone, so a crash before step 5 reads the batch again, and
     * a crash after it does not. Steps 4 and 5 run on the commit thread, while this one decodes the next batch.
     */
    private void step() {
        poll(); // 1. Poll.
        decode(); // 2. Decode into the open batch.
        if (isBatchReady()) {
            committer.awaitIdle(); // The next batch reuses the memory of the last.
            MicroBatch batch = accumulator.seal(lag()); // 3. Batch: the events, with the offsets that they cover.
            committer.start(() -> {
                committer.writeSegment(batch); // 4. Write. No reader sees a segment until a manifest names it.
                committer.writeDeadLetters(batch); // Once the manifest is past a bad record, only its letter is left.
                committer.syncManifest(batch); // 5. Fsync. Events and offsets become durable in one rename.
                pacer.committed(committer.nanosSinceStart());
            });
        }
        group.commitAsync(committer.durable()); // 6. Commit to Kafka last, so the group is never ahead of the store.
    }

    /** Reads until told to end, commits what it holds, and returns whether a bounded read is complete. */
    boolean read() {
        while (!ending) {
            if (isComplete() && decide() != Decision.COMMIT) {
                failOnRejects();
            } else if (isComplete()) {
                ending = true;
            } else if (shouldEnd.getAsBoolean()) {
                endEarly();
            }
            step();
            if (registryOutage != null && !ending) {
                awaitRegistry(registryOutage);
            }
            maybeMeasureLags();
        }
        committer.awaitIdle();
        measureLags();
        // Otherwise the next session commits to the group, if the topic is still there.
        if (stopCause != null || isComplete() || run.stop().isRequested()) {
            group.commitSync(committer.durable());
        }
        if (stopCause != null) {
            throw stopCause;
        }
        return isComplete();
    }

    /** Fetches more records, unless some are left over from a batch that filled up or from a registry outage. */
    private void poll() {
        if (ending || !polled.isEmpty()) {
            return;
        }
        if (partitions.isEmpty()) {
            run.stop().sleep(IDLE_POLL);
            return;
        }
        try {
            ConsumerRecords<byte[], byte[]> records =
                    consumer.poll(accumulator.isEmpty() || holding ? IDLE_POLL : linger());
            records.partitions().forEach(partition -> polled.add(records.records(partition)));
            offsetsAfterPoll = records.nextOffsets();
        } catch (OffsetOutOfRangeException e) {
            LOG.debug("the next session will name the gap", e);
            endEarly();
        }
    }

    /** Sleeps through some of an open batch's delay, and returns how long the poll may take. */
    private Duration linger() {
        if (nanosLeft() > LINGER_NANOS_MIN && isAtEnd()) {
            // The batch stays open anyway, and fetching each trickle as it comes costs this side and the broker alike.
            run.stop().sleep(Duration.ofNanos(Math.min(IDLE_POLL.toNanos(), nanosLeft() / 3)));
        }
        return Duration.ofNanos(Math.min(IDLE_POLL.toNanos(), Math.max(BUSY_POLL.toNanos(), nanosLeft())));
    }

    private long nanosLeft() {
        return pacer.delayNanos() - accumulator.ageNanos();
    }

    /** Decodes until the polled records run out, the batch is full, too many fail or the registry is down. */
    private void decode() {
        while (!ending && !polled.isEmpty()) {
            List<ConsumerRecord<byte[], byte[]>> records = polled.element();
            long end = records.isEmpty()
                    ? 0
                    : end(new TopicPartition(
                            records.get(0).topic(), records.get(0).partition()));
            while (next < records.size() && records.get(next).offset() < end) {
                if (!tryAdd(records.get(next))) {
                    return;
                }
                next++;
                if (run.settings().errorPolicy().isExceededBy(accumulator.failuresInARow())) {
                    failOnRejects();
                    return;
                }
                if (accumulator.isFull()) {
                    rewindIfTruncated();
                    return;
                }
            }
            polled.remove();
            next = 0;
        }
        if (!ending) {
            offsetsAfterPoll.forEach(this::advance);
            offsetsAfterPoll = Map.of();
        }
    }

    private boolean tryAdd(ConsumerRecord<byte[], byte[]> record) {
        try {
            accumulator.add(record);
        } catch (UnappliedChangeException e) {
            stopCause = e.at("stopped before '%s', partition %d, offset %d"
                    .formatted(record.topic(), record.partition(), record.offset()));
            endEarly();
            return false;
        } catch (CubeforestException e) {
            if (e.kind() != Kind.UNAVAILABLE) {
                throw e;
            }
            registryOutage = e;
            return false;
        }
        if (registryOutage != null) {
            registryOutage = null;
            run.health().registry.ended();
        }
        return true;
    }

    /** A truncate removes all of its topic's events, so what the other partitions hold of later ones is read again. */
    private void rewindIfTruncated() {
        ConsumerRecord<byte[], byte[]> truncate = accumulator.truncate();
        Map<TopicPartition, Long> times = new HashMap<>();
        for (TopicPartition partition : partitions) {
            if (truncate != null
                    && partition.topic().equals(truncate.topic())
                    && partition.partition() != truncate.partition()) {
                times.put(partition, Truncate.earliestLater(truncate.timestamp()));
            }
        }
        if (times.isEmpty()) {
            return;
        }
        consumer.offsetsForTimes(times).forEach((partition, first) -> {
            if (first != null) {
                accumulator.rewind(partition, first.offset());
            }
        });
        polled.clear();
        next = 0;
        offsetsAfterPoll = Map.of();
        partitions.forEach(partition -> consumer.seek(partition, accumulator.next(partition)));
        consumer.resume(partitions);
    }

    /** Passes the transaction markers and aborted records after a partition's last record. */
    private void advance(TopicPartition partition, OffsetAndMetadata after) {
        long end = end(partition);
        accumulator.advance(
                partition.topic(),
                partition.partition(),
                Math.min(end, after.offset()),
                after.leaderEpoch().orElse(-1));
        if (after.offset() >= end) {
            consumer.pause(List.of(partition));
        }
    }

    /** A batch is sealed when it is full or due, before a wait for the registry, and at the end. */
    private boolean isBatchReady() {
        if (ending) {
            return !accumulator.isEmpty();
        }
        if (registryOutage != null) {
            return !accumulator.isEmpty() && decide() == Decision.COMMIT;
        }
        if (!accumulator.isFull() && !(committer.isIdle() && isDue())) {
            return false;
        }
        Decision decision = decide();
        if (decision == Decision.STOP || (decision == Decision.HOLD && accumulator.isFull())) {
            failOnRejects();
            return !accumulator.isEmpty();
        }
        if (decision == Decision.HOLD && !holding) {
            LOG.warn("no record has been counted yet, so none is set aside until one is; {}", firstFailure());
        }
        holding = decision == Decision.HOLD;
        return !holding;
    }

    /** A backlog fills a batch sooner than it would drain in small ones, so it may keep a batch open for two seconds. */
    private boolean isDue() {
        long age = accumulator.ageNanos();
        if (accumulator.isEmpty() || age < pacer.delayNanos()) {
            return false;
        }
        return age >= BACKLOG_DELAY_NANOS
                || lag() < Math.min(BACKLOG_MIN, run.settings().batching().size() / 10 + 1);
    }

    private Decision decide() {
        LastAccepted last = LastAccepted.THIS_RUN;
        if (accumulator.accepted() == run.acceptedAtStart()) {
            last = run.acceptedAtStart() > 0 ? LastAccepted.EARLIER_RUN : LastAccepted.NEVER;
        }
        return run.settings().errorPolicy().decide(accumulator.failuresInARow(), last);
    }

    /** The partitions are assigned by hand, so no group minds the pause in polling. */
    private void awaitRegistry(CubeforestException outage) {
        committer.awaitIdle();
        group.commitSync(committer.durable());
        measureLags();
        run.stop().sleep(run.health().registry.failed(outage.getMessage()), shouldEnd);
    }

    /** Makes this step the last. Failures at the batch's end may be the first of too many, so they are read again. */
    private void endEarly() {
        accumulator.dropTrailingFailures();
        ending = true;
    }

    /** Ends with an error, once the good records before the failures are committed. */
    private void failOnRejects() {
        long failures = accumulator.failuresInARow();
        stopCause = CubeforestException.invalid(("%s, so the cube file or the registry may be wrong; %s\n"
                        + "Nothing is lost. Mend the cause and start again, or raise --max-rejects to set such records"
                        + " aside as dead letters.")
                .formatted(
                        failures == 1 ? "a record cannot be counted" : failures + " records in a row cannot be counted",
                        firstFailure()));
        endEarly();
    }

    private String firstFailure() {
        DeadLetter first = Objects.requireNonNull(accumulator.firstFailure());
        return "the first to fail is in '%s', partition %d, offset %d: %s"
                .formatted(
                        first.record().topic(),
                        first.record().partition(),
                        first.record().offset(),
                        Escapes.printable(first.reason()));
    }

    private void maybeMeasureLags() {
        if (!ending && run.scheduler().nanos() - measuredAtNanos >= MEASURE_INTERVAL_NANOS) {
            measureLags();
            if (polled.isEmpty() && accumulator.isEmpty() && committer.isIdle() && isAtEnd()) {
                run.health().recovered();
            }
        }
    }

    /** Goes by the consumer's position, which unlike the last record's offset passes markers and aborted records. */
    private void measureLags() {
        measuredAtNanos = run.scheduler().nanos();
        Map<TopicPartition, Long> lags = new HashMap<>(run.health().lags());
        Set<TopicPartition> assigned = consumer.assignment();
        for (Position stored : committer.durable().positions()) {
            TopicPartition partition = PositionValidator.partitionOf(stored);
            if (assigned.contains(partition)) {
                try {
                    consumer.currentLag(partition)
                            .ifPresent(unread -> lags.put(
                                    partition,
                                    Math.max(
                                            0,
                                            unread
                                                    + consumer.position(partition, Duration.ZERO)
                                                    - stored.nextOffset())));
                } catch (KafkaException e) {
                    LOG.debug("the position is in doubt, and the next poll will say why", e);
                }
            }
        }
        run.health().measured(lags);
    }

    private long lag() {
        long lag = 0;
        for (TopicPartition partition : partitions) {
            lag += run.ends() == null
                    ? consumer.currentLag(partition).orElse(0)
                    : Math.max(0, end(partition) - accumulator.nextOffset(partition));
        }
        return lag;
    }

    private boolean isAtEnd() {
        return partitions.stream()
                .allMatch(partition -> consumer.currentLag(partition).orElse(1) == 0);
    }

    private boolean isComplete() {
        return run.ends() != null && lag() == 0;
    }

    private long end(TopicPartition partition) {
        Map<TopicPartition, Long> ends = run.ends();
        return ends == null ? Long.MAX_VALUE : ends.getOrDefault(partition, 0L);
    }
}
