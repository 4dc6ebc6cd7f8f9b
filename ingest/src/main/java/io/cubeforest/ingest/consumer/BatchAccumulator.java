package io.cubeforest.ingest.consumer;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Batch;
import io.cubeforest.store.ErasureFilter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Decodes records into the next micro-batch, and keeps the positions that go with it. It does no I/O of its own. */
final class BatchAccumulator {
    private static final int LETTERS_MAX = 10_000;
    private static final long LETTER_BYTES_MAX = 32 << 20;

    /** The batch as it stood before the failures at its end. */
    private record Mark(List<Position> positions, int letters, long tombstones, long leftOut) {}

    /** A topic, and how far each of its partitions has been read. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Cursor(Topic topic, long[] offsets, int[] epochs) {
        Cursor(Topic topic) {
            this(topic, new long[topic.partitionCount()], new int[topic.partitionCount()]);
        }
    }

    private final Map<String, Cursor> cursors = new HashMap<>();
    private final RecordDecoder decoder;
    private final ErasureFilter erased;
    private final Scheduler scheduler;
    private final SkippedOffsets skipped;
    private final @Nullable ChangeHistory changes;
    private final boolean hasKey;
    private final List<DeadLetter> letters = new ArrayList<>();

    private Batch events;
    private Batch spare;
    private Progress progress;
    private long tombstones;
    private long leftOut;
    private long letterBytes;
    private String lastTopic = "";
    private @Nullable Cursor lastCursor;
    private boolean moved;
    private long firstMoveNanos;
    private long failuresInARow;
    private @Nullable ConsumerRecord<byte[], byte[]> truncate;
    private @Nullable DeadLetter firstFailure;
    private @Nullable Mark beforeFailures;

    BatchAccumulator(
            List<Topic> topics,
            Cube cube,
            RecordDecoder decoder,
            List<Erasure> erasures,
            int batchSize,
            Progress progress,
            Scheduler scheduler) {

        this.decoder = decoder;
        this.erased = new ErasureFilter(cube, erasures);
        this.scheduler = scheduler;
        this.skipped = SkippedOffsets.decode(progress.sourceState());
        this.changes = cube.takesChanges() ? new ChangeHistory(cube, topics, progress) : null;
        this.hasKey = !cube.source().key().isEmpty();
        this.events = new Batch(cube, batchSize);
        this.spare = new Batch(cube, batchSize);
        this.progress = progress;
        topics.forEach(topic -> cursors.put(topic.name(), new Cursor(topic)));
        sealedPositions().forEach(this::moveTo);
        decoder.history().restore(progress.fieldNotes());
    }

    /** Counts, rejects or skips a record. If the registry is down or a change cannot be followed, it throws, and nothing has changed. */
    void add(ConsumerRecord<byte[], byte[]> record) {
        Header copied = record.headers().lastHeader(RecordOrigin.HEADER);
        if (record.value() == null && !hasKey) {
            tombstones++;
        } else if (copied != null) {
            addCopy(record, RecordOrigin.parse(copied).orElse(null));
        } else {
            try {
                count(record, record.offset());
            } catch (BadEventException e) {
                fail(record, String.valueOf(e.getMessage()));
            }
        }
        advance(
                record.topic(),
                record.partition(),
                record.offset() + 1,
                record.leaderEpoch().orElse(-1));
    }

    /** Moves a partition on, as transaction markers, aborted records and compaction do without a record. */
    void advance(String topic, int partition, long nextOffset, int leaderEpoch) {
        Cursor cursor = cursor(topic);
        if (nextOffset > cursor.offsets()[partition]) {
            cursor.offsets()[partition] = nextOffset;
            cursor.epochs()[partition] = leaderEpoch;
            if (!moved) {
                moved = true;
                firstMoveNanos = scheduler.nanos();
            }
        }
    }

    /** Returns the truncate that the batch ends with, if it does. */
    @Nullable
    ConsumerRecord<byte[], byte[]> truncate() {
        return truncate;
    }

    /** Moves a partition back, if it has been read past an offset. */
    void rewind(TopicPartition partition, long offset) {
        if (offset < nextOffset(partition)) {
            cursor(partition.topic()).offsets()[partition.partition()] = offset;
            cursor(partition.topic()).epochs()[partition.partition()] = -1;
            skipped.truncate(partition, offset);
        }
    }

    /** Returns where a consumer is to go on. */
    OffsetAndMetadata next(TopicPartition partition) {
        int epoch = cursor(partition.topic()).epochs()[partition.partition()];
        return new OffsetAndMetadata(nextOffset(partition), epoch < 0 ? Optional.empty() : Optional.of(epoch), "");
    }

    long nextOffset(TopicPartition partition) {
        return cursor(partition.topic()).offsets()[partition.partition()];
    }

    private Cursor cursor(String topic) {
        // Records come in long runs of one topic.
        if (lastCursor == null || !topic.equals(lastTopic)) {
            lastCursor = Objects.requireNonNull(cursors.get(topic));
            lastTopic = topic;
        }
        return lastCursor;
    }

    boolean isEmpty() {
        return !moved;
    }

    boolean isFull() {
        return events.isFull() || truncate != null || letters.size() >= LETTERS_MAX || letterBytes >= LETTER_BYTES_MAX;
    }

    long ageNanos() {
        return moved ? scheduler.nanos() - firstMoveNanos : 0;
    }

    /** Returns the events that the store has, or will have once this batch is committed. */
    long accepted() {
        return progress.accepted() + added();
    }

    private int added() {
        return events.size() - (changes == null ? 0 : events.changes().subtracted());
    }

    /** Returns the number of records that have failed since the last one that was counted, over all batches. */
    long failuresInARow() {
        return failuresInARow;
    }

    @Nullable
    DeadLetter firstFailure() {
        return firstFailure;
    }

    /** Ends the batch. The one before it must be committed by now, since its memory is used for the next. */
    MicroBatch seal(long lag) {
        progress = progress.withPositions(positions())
                .plusAccepted(added())
                .plusRejected(letters.size())
                .plusTombstones(tombstones)
                .plusLeftOut(leftOut);
        if (skipped.hasChanged()) {
            progress = progress.withSourceState(skipped.encode());
        }
        boolean notesChanged = decoder.history().takeChanged();
        if ((changes != null && changes.takeChanged()) || notesChanged) {
            List<FieldNote> notes = new ArrayList<>(decoder.history().notes());
            notes.addAll(changes == null ? List.of() : changes.notes());
            progress = progress.withFieldNotes(notes);
        }
        IntPredicate truncated = changes == null || truncate == null ? null : changes.partitionsOf(truncate.topic());
        MicroBatch sealed =
                new MicroBatch(events, added(), List.copyOf(letters), tombstones, leftOut, truncated, progress, lag);
        truncate = null;
        events = spare;
        spare = sealed.events();
        events.clear();
        letters.clear();
        letterBytes = 0;
        tombstones = 0;
        leftOut = 0;
        moved = false;
        beforeFailures = null;
        return sealed;
    }

    /** Takes back the failures at the batch's end, for a later run to read again. No record may be added afterwards. */
    void dropTrailingFailures() {
        if (beforeFailures != null) {
            for (Position position : beforeFailures.positions()) {
                moveTo(position);
                skipped.truncate(PositionValidator.partitionOf(position), position.nextOffset());
            }
            moved = !beforeFailures.positions().equals(sealedPositions());
            letters.subList(beforeFailures.letters(), letters.size()).clear();
            tombstones = beforeFailures.tombstones();
            leftOut = beforeFailures.leftOut();
            beforeFailures = null;
        }
    }

    /** Takes the offset at which the record first stood. Erased events stay in the tallies, as in the store that first counted them. */
    private void count(ConsumerRecord<byte[], byte[]> record, long offset) {
        String topicId = cursor(record.topic()).topic().id();
        boolean erasable = erased.covers(record.topic(), topicId, record.partition(), offset);
        int before = events.size();
        int skippedEvents = changes == null
                ? decoder.decode(record, events)
                : decoder.decode(record, events, order(changes, record, offset));
        if (erasable) {
            erased.mark(events, before, record.topic(), topicId, record.partition(), offset);
        }
        if (record.value() == null) {
            tombstones++;
            return;
        }
        leftOut += skippedEvents;
        // A record that is left out is no sign that the cube fits the others.
        if (skippedEvents == 0 || events.size() > before || isCopy(record)) {
            failuresInARow = 0;
            firstFailure = null;
            beforeFailures = null;
        }
    }

    private RecordDecoder.Order order(ChangeHistory history, ConsumerRecord<byte[], byte[]> record, long offset) {
        return new RecordDecoder.Order(
                history.number(record.topic(), record.partition()), offset, offset < record.offset(), (change, key) -> {
                    boolean applies = history.admit(change, key, record, offset);
                    if (applies && change.kind() == RowChange.Kind.TRUNCATE) {
                        truncate = record;
                    }
                    return applies;
                });
    }

    private static boolean isCopy(ConsumerRecord<byte[], byte[]> record) {
        return record.headers().lastHeader(RecordOrigin.HEADER) != null;
    }

    private void fail(ConsumerRecord<byte[], byte[]> record, String reason) {
        if (beforeFailures == null) {
            beforeFailures = new Mark(positions(), letters.size(), tombstones, leftOut);
        }
        DeadLetter letter = reject(record, reason);
        skipped.add(new TopicPartition(record.topic(), record.partition()), record.offset(), record.offset() + 1);
        if (failuresInARow++ == 0) {
            firstFailure = letter;
        }
    }

    /** A copy that fails is no sign of wrong settings, so sending letters again too early never stops ingest. */
    private void addCopy(ConsumerRecord<byte[], byte[]> record, @Nullable RecordOrigin origin) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        if (origin == null
                || !cursor(record.topic()).topic().matches(origin.topicId())
                || origin.partition() != record.partition()
                || origin.offset() >= record.offset()) {
            reject(record, "its header " + RecordOrigin.HEADER + " names no earlier record of this partition");
        } else if (skipped.hasForgotten(partition, origin.offset())) {
            reject(record, "the store no longer knows if it counted the original, at offset " + origin.offset());
        } else if (!skipped.contains(partition, origin.offset())) {
            return; // The original or another copy has been counted.
        } else if (PositionValidator.wasTruncated(progress, partition, origin.offset())) {
            // This may be a copy of the record that stood there before, which the store may have counted.
            reject(
                    record,
                    "a truncation has put two records at offset " + origin.offset()
                            + ", so the store cannot tell if it counted this one; a rebuild reads the one that is there now");
        } else {
            try {
                count(record, origin.offset());
                skipped.remove(partition, origin.offset());
            } catch (BadEventException | ErasureFilter.MissingColumnsException e) {
                reject(record, String.valueOf(e.getMessage()));
            }
        }
    }

    private DeadLetter reject(ConsumerRecord<byte[], byte[]> record, String reason) {
        DeadLetter letter =
                new DeadLetter(record, cursor(record.topic()).topic().id(), reason);
        letters.add(letter);
        letterBytes += letter.sizeBytes();
        return letter;
    }

    private void moveTo(Position position) {
        cursor(position.topic()).offsets()[position.partition()] = position.nextOffset();
        cursor(position.topic()).epochs()[position.partition()] = position.leaderEpoch();
    }

    private List<Position> positions() {
        return sealedPositions().stream()
                .map(at -> new Position(
                        at.topic(),
                        at.topicId(),
                        at.partition(),
                        cursor(at.topic()).offsets()[at.partition()],
                        cursor(at.topic()).epochs()[at.partition()]))
                .toList();
    }

    private List<Position> sealedPositions() {
        return progress.positions().stream()
                .filter(position -> cursors.containsKey(position.topic())
                        && position.partition() < cursor(position.topic()).offsets().length)
                .toList();
    }
}
