package io.cubeforest.ingest.consumer;

import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.KafkaKey;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.SnapshotState;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.progress.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a store must remember of its topics' changes: a lasting number for each partition, and how far snapshots and
 * truncates have got. It is committed with the positions, as a {@link FieldNote} for each topic.
 */
final class ChangeHistory {
    private static final String NOTE = "changes: ";
    private static final int PARTITION_BITS = 20;
    private static final long NO_TABLE = 0;
    private static final long SEVERAL_TABLES = 1;

    /** One topic's part. */
    private static final class Feed {
        final int number;
        String topicId;
        long table = NO_TABLE;

        @Nullable
        Truncate truncate;

        final SortedMap<Integer, SnapshotState> snapshots = new TreeMap<>();

        /** The state of the partitions that have none of their own. */
        SnapshotState otherwise = SnapshotState.NONE;

        Feed(int number, String topicId) {
            this.number = number;
            this.topicId = topicId;
        }
    }

    private final Map<String, Feed> feeds = new TreeMap<>();
    private final boolean hasKey;
    private final boolean isOnlyTopic;
    private final KeyPlacement placement;

    /** The counts of partitions of the topics of which this store reads only some. */
    private final Map<String, Integer> sharded = new HashMap<>();

    private boolean changed;

    ChangeHistory(Cube cube, List<Topic> topics, Progress progress) {
        this.hasKey = !cube.source().key().isEmpty();
        this.placement = new KeyPlacement(cube, progress.fieldNotes());
        for (FieldNote note : progress.fieldNotes()) {
            if (isNote(note)) {
                feeds.put(note.field().substring(NOTE.length()), decode(note));
            }
        }
        for (Topic topic : topics) {
            feeds.putIfAbsent(topic.name(), new Feed(feeds.size(), topic.id()));
            Feed feed = feed(topic.name());
            if (!topic.matches(feed.topicId)) {
                // Offsets start again, while the events stay counted.
                feed.topicId = topic.id();
                feed.truncate = null;
                feed.snapshots.clear();
                feed.otherwise = SnapshotState.ENDED;
            }
            long read = progress.positions().stream()
                    .filter(at -> at.topic().equals(topic.name()))
                    .count();
            if (read < topic.partitionCount()) {
                sharded.put(topic.name(), topic.partitionCount());
            }
        }
        this.isOnlyTopic = feeds.size() == 1;
        this.changed = true;
    }

    private Feed feed(String topic) {
        return Objects.requireNonNull(feeds.get(topic));
    }

    /** Returns a number for a partition that stays the same as topics and partitions are added. */
    int number(String topic, int partition) {
        return feed(topic).number << PARTITION_BITS | partition;
    }

    /** Returns the numbers of the partitions whose events a truncate in this topic removes. */
    IntPredicate partitionsOf(String topic) {
        int number = feed(topic).number;
        return partition -> isOnlyTopic || partition >> PARTITION_BITS == number;
    }

    /**
     * Notes a change, and returns whether it is to be applied. It is not if a truncate that follows it has been.
     *
     * @param offset the record's, or that of its original
     * @throws UnappliedChangeException if it would make the totals wrong
     */
    boolean admit(RowChange change, KafkaKey key, ConsumerRecord<byte[], byte[]> record, long offset) {
        Feed feed = feed(record.topic());
        if (change.kind() == RowChange.Kind.NONE) {
            return true;
        }
        Truncate last = feed.truncate;
        if (last != null && last.follows(change, record, offset)) {
            return false;
        }
        noteTable(feed, change.provenance().table());
        if (change.kind() == RowChange.Kind.TRUNCATE) {
            truncate(feed, change, record, offset);
            return true;
        }
        Integer partitionCount = sharded.get(record.topic());
        if (partitionCount != null) {
            changed |= placement.admit(change, key, record, partitionCount);
        }
        if (!hasKey) {
            followSnapshot(feed, change, record, offset);
        }
        return true;
    }

    private void noteTable(Feed feed, String name) {
        long table = Hashing.murmur3_128().hashCharsToLong(name);
        if (!name.isEmpty() && feed.table != table && feed.table != SEVERAL_TABLES) {
            feed.table = feed.table == NO_TABLE ? table : SEVERAL_TABLES;
            changed = true;
        }
    }

    private void truncate(Feed feed, RowChange change, ConsumerRecord<byte[], byte[]> record, long offset) {
        String obstacle = null;
        if (offset < record.offset()) {
            throw new BadEventException(
                    "a truncate that is sent again would remove later rows too; a rebuild applies it in its place");
        } else if (sharded.containsKey(record.topic())) {
            obstacle =
                    "only this shard reads it. Start a new group on a new topic, and from then on use DELETE in place of TRUNCATE";
        } else if (feed.table == SEVERAL_TABLES) {
            obstacle = "the topic has the rows of several. Pick one with 'source.where', and rebuild";
        } else if (!hasKey && !isOnlyTopic) {
            obstacle =
                    "without a key the store cannot tell one topic's events from another's. Give the cube a 'source.key', and rebuild";
        }
        if (obstacle != null) {
            throw new UnappliedChangeException("a table is truncated, but " + obstacle + ".");
        }
        feed.truncate = Truncate.of(change, record);
        feed.snapshots.clear();
        feed.otherwise = SnapshotState.NONE;
        changed = true;
    }

    private void followSnapshot(Feed feed, RowChange change, ConsumerRecord<byte[], byte[]> record, long offset) {
        SnapshotState before = feed.snapshots.getOrDefault(record.partition(), feed.otherwise);
        SnapshotState after = before.afterEdit(offset);
        if (change.kind() == RowChange.Kind.SNAPSHOT) {
            // A table without a primary key may have equal rows, so its marks go first.
            byte[] identity = record.key() != null ? record.key() : record.value();
            long row = record.key() == null && !change.provenance().snapshot().isEmpty()
                    ? offset
                    : Hashing.murmur3_128().hashBytesToLong(identity);
            if (before.isRepeatedBy(change, offset, row)) {
                throw new UnappliedChangeException(
                        "a snapshot reads rows that may have been counted already, which would double the totals. Give the cube "
                                + "a 'source.key' and 'keep_events: true', and rebuild; or rebuild with --since the start of this snapshot, and --accept-loss.");
            }
            after = before.afterRead(change, offset, row);
        }
        if (!after.equals(before)) {
            feed.snapshots.put(record.partition(), after);
            changed = true;
        }
    }

    /** Tells whether {@link #notes} may have changed since this was last asked. */
    boolean takeChanged() {
        boolean result = changed;
        changed = false;
        return result;
    }

    List<FieldNote> notes() {
        List<FieldNote> notes = new ArrayList<>(placement.notes());
        feeds.forEach((topic, feed) -> notes.add(new FieldNote(NOTE + topic, encode(feed), "")));
        return notes;
    }

    private static boolean isNote(FieldNote note) {
        return note.field().startsWith(NOTE) && note.state().startsWith(NOTE);
    }

    /** The topic's id, and then numbers: the feed's own seven, and four for each partition that has a snapshot's state. */
    private static String encode(Feed feed) {
        Truncate truncate = Objects.requireNonNullElse(feed.truncate, new Truncate(-1, 0, 0, 0));
        List<Number> numbers = new ArrayList<>(List.of(
                feed.number,
                feed.table,
                feed.otherwise.endOffset(),
                truncate.partition(),
                truncate.offset(),
                truncate.timestamp(),
                truncate.position()));
        feed.snapshots.forEach((partition, state) ->
                numbers.addAll(List.of(partition, state.firstOffset(), state.firstRow(), state.endOffset())));
        return NOTE + feed.topicId + " " + numbers.stream().map(String::valueOf).collect(Collectors.joining(" "));
    }

    private static Feed decode(FieldNote note) {
        String[] words = note.state().substring(NOTE.length()).split(" ", -1);
        PrimitiveIterator.OfLong in =
                Arrays.stream(words).skip(1).mapToLong(Long::parseLong).iterator();
        Feed feed = new Feed((int) in.nextLong(), words[0]);
        feed.table = in.nextLong();
        feed.otherwise = SnapshotState.NONE.afterEdit(in.nextLong());
        Truncate truncate = new Truncate((int) in.nextLong(), in.nextLong(), in.nextLong(), in.nextLong());
        feed.truncate = truncate.partition() < 0 ? null : truncate;
        while (in.hasNext()) {
            feed.snapshots.put((int) in.nextLong(), new SnapshotState(in.nextLong(), in.nextLong(), in.nextLong()));
        }
        return feed;
    }
}
