package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.ErrorPolicy.Proof;
import io.cubeforest.ingest.consumer.ErrorPolicy.Verdict;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.Position;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The polling loop, from one resumption until it has caught up or something asks for a new start. */
final class ConsumerLoop {
    private static final Logger LOG = LoggerFactory.getLogger(ConsumerLoop.class);
    private static final Duration IDLE_POLL = Duration.ofMillis(100);
    private static final Duration BUSY_POLL = Duration.ofMillis(2);
    private static final long REST_NANOS_MIN = Duration.ofMillis(15).toNanos();
    private static final long MEASURE_INTERVAL_NANOS = Duration.ofMillis(200).toNanos();
    private static final long BACKLOG_DELAY_NANOS = Duration.ofSeconds(1).toNanos();

    /**
     * What outlasts a session.
     *
     * @param ends the offsets to stop before, or null to go on
     * @param acceptedAtStart the store's events before the first session
     */
    record Run(
            IngestSettings settings,
            @Nullable Map<Integer, Long> ends,
            long acceptedAtStart,
            StopSignal stop,
            IngestHealth vitals) {}

    private final Run run;
    private final Consumer<byte[], byte[]> consumer;
    private final List<TopicPartition> partitions;
    private final BatchAccumulator gatherer;
    private final BatchCommitter committer;
    private final GroupOffsets group;
    private long measuredAtNanos = System.nanoTime() - MEASURE_INTERVAL_NANOS;
    private boolean holding;

    ConsumerLoop(
            Run run,
            Consumer<byte[], byte[]> consumer,
            BatchAccumulator gatherer,
            BatchCommitter committer,
            GroupOffsets group) {
        this.run = run;
        this.consumer = consumer;
        this.partitions = List.copyOf(consumer.assignment());
        this.gatherer = gatherer;
        this.committer = committer;
        this.group = group;
    }

    /** Reads until told to end, commits what it holds, and returns whether a bounded read is complete. */
    boolean read(BooleanSupplier toEnd) {
        try {
            while (!isComplete() && !toEnd.getAsBoolean()) {
                if (!take(poll(), toEnd)) {
                    break;
                }
                if (committer.isIdle() && isDue()) {
                    offer();
                }
                group.tell(committer.durable());
                if (System.nanoTime() - measuredAtNanos >= MEASURE_INTERVAL_NANOS) {
                    measureLags();
                    if (gatherer.isEmpty() && committer.isIdle() && isAtEnd()) {
                        run.vitals().recovered();
                    }
                }
            }
        } catch (OffsetOutOfRangeException e) {
            LOG.debug("the next session will name the gap", e);
        }
        boolean complete = isComplete();
        if (complete && verdict() != Verdict.COMMIT) {
            throw giveUp();
        }
        if (!complete) {
            gatherer.dropTrailingFailures();
        }
        commitRest();
        measureLags();
        // Otherwise the next session tells the group, if the topic is still there.
        if (complete || run.stop().isRequested()) {
            group.tellAndWait(committer.durable());
        }
        return complete;
    }

    private ConsumerRecords<byte[], byte[]> poll() {
        if (partitions.isEmpty()) {
            run.stop().sleep(IDLE_POLL);
            return ConsumerRecords.empty();
        }
        if (gatherer.isEmpty() || holding) {
            return consumer.poll(IDLE_POLL);
        }
        if (nanosLeft() > REST_NANOS_MIN && isAtEnd()) {
            // The batch stays open anyway, and fetching each trickle as it comes costs this side and the broker alike.
            run.stop().sleep(Duration.ofNanos(Math.min(IDLE_POLL.toNanos(), nanosLeft() / 3)));
        }
        return consumer.poll(
                Duration.ofNanos(Math.min(IDLE_POLL.toNanos(), Math.max(BUSY_POLL.toNanos(), nanosLeft()))));
    }

    private long nanosLeft() {
        return run.settings().batching().delay().toNanos() - gatherer.ageNanos();
    }

    /** Returns false if it was told to end before it had taken them all. */
    private boolean take(ConsumerRecords<byte[], byte[]> records, BooleanSupplier toEnd) {
        for (TopicPartition partition : records.partitions()) {
            long end = end(partition);
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                if (record.offset() >= end) {
                    break;
                }
                if (!add(record, toEnd)) {
                    return false;
                }
                if (run.settings().tolerance().isExceededBy(gatherer.failuresInARow())) {
                    throw giveUp();
                }
                if (gatherer.isFull()) {
                    if (verdict() != Verdict.COMMIT) {
                        throw giveUp();
                    }
                    handOver();
                    if (toEnd.getAsBoolean()) {
                        return false;
                    }
                }
            }
        }
        records.nextOffsets().forEach((partition, next) -> {
            long end = end(partition);
            gatherer.advance(
                    partition.partition(),
                    Math.min(end, next.offset()),
                    next.leaderEpoch().orElse(-1));
            if (next.offset() >= end) {
                consumer.pause(List.of(partition));
            }
        });
        return true;
    }

    /** Waits out the registry. The partitions are assigned by hand, so no group minds the pause in polling. */
    private boolean add(ConsumerRecord<byte[], byte[]> record, BooleanSupplier toEnd) {
        for (boolean waited = false; !waited || !toEnd.getAsBoolean(); waited = true) {
            try {
                gatherer.add(record);
                if (waited) {
                    run.vitals().registry.ended();
                }
                return true;
            } catch (CubeforestException e) {
                if (e.kind() != Kind.UNAVAILABLE) {
                    throw e;
                }
                if (!gatherer.isEmpty() && verdict() == Verdict.COMMIT) {
                    handOver();
                }
                committer.awaitIdle();
                group.tellAndWait(committer.durable());
                measureLags();
                run.stop().sleep(run.vitals().registry.failed(e.getMessage()), toEnd);
            }
        }
        return false;
    }

    /** A backlog fills a batch sooner than it would drain in small ones, so it may keep a batch open for a second. */
    private boolean isDue() {
        long age = gatherer.ageNanos();
        if (gatherer.isEmpty() || age < run.settings().batching().delay().toNanos()) {
            return false;
        }
        return age >= BACKLOG_DELAY_NANOS || lag() <= run.settings().batching().size() / 10;
    }

    private void offer() {
        Verdict verdict = verdict();
        if (verdict == Verdict.STOP) {
            throw giveUp();
        }
        if (verdict == Verdict.HOLD && !holding) {
            LOG.warn("no record has been counted yet, so none is set aside until one is; {}", firstFailure());
        }
        holding = verdict == Verdict.HOLD;
        if (!holding) {
            handOver();
        }
    }

    private Verdict verdict() {
        Proof proof = Proof.THIS_RUN;
        if (gatherer.accepted() == run.acceptedAtStart()) {
            proof = run.acceptedAtStart() > 0 ? Proof.EARLIER_RUN : Proof.NONE;
        }
        return run.settings().tolerance().judge(gatherer.failuresInARow(), proof);
    }

    private void handOver() {
        committer.awaitIdle();
        group.tell(committer.durable());
        committer.submit(gatherer.seal(), lag());
    }

    private void commitRest() {
        if (!gatherer.isEmpty()) {
            handOver();
        }
        committer.awaitIdle();
    }

    /** Commits the good records before the failures, and returns the error to stop with. */
    private CubeforestException giveUp() {
        long failures = gatherer.failuresInARow();
        String message = ("%s, so the cube file or the registry may be wrong; %s\n"
                        + "Nothing is lost. Mend the cause and start again, or raise --max-rejects to set such records"
                        + " aside as dead letters.")
                .formatted(
                        failures == 1 ? "a record cannot be counted" : failures + " records in a row cannot be counted",
                        firstFailure());
        gatherer.dropTrailingFailures();
        commitRest();
        group.tellAndWait(committer.durable());
        return CubeforestException.invalid(message);
    }

    private String firstFailure() {
        DeadLetter first = Objects.requireNonNull(gatherer.firstFailure());
        return "the first to fail is in '%s', partition %d, offset %d: %s"
                .formatted(
                        first.record().topic(),
                        first.record().partition(),
                        first.record().offset(),
                        Escapes.printable(first.reason()));
    }

    /** Goes by the consumer's position, which unlike the last record's offset passes markers and aborted records. */
    private void measureLags() {
        measuredAtNanos = System.nanoTime();
        Map<Integer, Long> lags = new HashMap<>(run.vitals().lags());
        Set<TopicPartition> assigned = consumer.assignment();
        for (Position stored : committer.durable().positions()) {
            TopicPartition partition = PositionValidator.partitionOf(stored);
            if (assigned.contains(partition)) {
                try {
                    consumer.currentLag(partition)
                            .ifPresent(unread -> lags.put(
                                    stored.partition(),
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
        run.vitals().measured(lags);
    }

    private long lag() {
        long lag = 0;
        for (TopicPartition partition : partitions) {
            lag += run.ends() == null
                    ? consumer.currentLag(partition).orElse(0)
                    : Math.max(0, end(partition) - gatherer.nextOffset(partition.partition()));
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
        Map<Integer, Long> ends = run.ends();
        return ends == null ? Long.MAX_VALUE : ends.getOrDefault(partition.partition(), 0L);
    }
}
