package io.cubeforest.ingest.consumer;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Source;
import io.cubeforest.formats.event.KafkaKey;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.progress.FieldNote;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Makes sure that a shard gets every change of its rows, since it cannot remove what another shard holds. That is so if the
 * cube's key decides the Kafka key, and the Kafka key the partition, in one encoding and by one partitioner. Which those are
 * is learnt from the records, and committed with them. The cluster sees to it that the count of partitions stays the same.
 */
final class KeyPlacement {
    private static final String NOTE = "placement: ";

    /** What fits all of the records so far. */
    private record Rule(int encoding, Set<Partitioner> partitioners) {}

    /** By topic, or under the empty name for topics that share their keys. */
    private final Map<String, Rule> rules = new TreeMap<>();

    private final Source source;
    private final boolean isNeeded;
    private final boolean sharesKeys;

    KeyPlacement(Cube cube, List<FieldNote> notes) {
        this.source = cube.source();
        this.isNeeded = cube.keepsEvents() && source.key().stream().noneMatch("$partition"::equalsIgnoreCase);
        this.sharesKeys = source.topicsShareKeys();
        for (FieldNote note : notes) {
            if (note.field().startsWith(NOTE) && note.state().startsWith(NOTE)) {
                String[] words = note.state().substring(NOTE.length()).split(" ", -1);
                Set<Partitioner> partitioners =
                        Arrays.stream(words).skip(1).map(Partitioner::valueOf).collect(Collectors.toSet());
                rules.put(
                        note.field().substring(NOTE.length()),
                        new Rule(Integer.parseInt(words[0]), EnumSet.copyOf(partitioners)));
            }
        }
    }

    /**
     * Notes a change in a topic of which others read a part, and returns whether {@link #notes} have changed.
     *
     * @throws UnappliedChangeException if other changes of its row may go to another shard
     */
    boolean admit(RowChange change, KafkaKey key, ConsumerRecord<byte[], byte[]> record, int partitionCount) {
        if (!isNeeded) {
            return false;
        }
        if (record.key() == null) {
            throw refusal("the record has no Kafka key");
        } else if (change.key() != null && !key.isPartOf(change.key())) {
            throw refusal("the record's Kafka key is no part of the cube's key " + source.key());
        } else if (change.formerKey() != null && !key.isPartOf(change.formerKey())) {
            throw refusal("the record changes a row's key");
        }
        String scope = sharesKeys ? "" : record.topic();
        Rule before = rules.get(scope);
        int encoding = key.encoding();
        if (before != null && before.encoding() != encoding) {
            throw refusal("the record's Kafka key has another format or schema than those before it");
        }
        Set<Partitioner> fitting =
                before == null ? EnumSet.allOf(Partitioner.class) : EnumSet.copyOf(before.partitioners());
        fitting.removeIf(partitioner -> !partitioner.sends(record.key(), record.partition(), partitionCount));
        if (fitting.isEmpty()) {
            throw refusal(("no usual partitioner sends this Kafka key and those before it to their partitions, of %d. "
                            + "Partitions have been added, or producers differ, or one picks the partition itself")
                    .formatted(partitionCount));
        }
        Rule after = new Rule(encoding, fitting);
        return !after.equals(rules.put(scope, after));
    }

    private UnappliedChangeException refusal(String cause) {
        String remedy = source.key().isEmpty()
                ? "Give the cube a 'source.key' that is the records' Kafka key, or drop 'keep_events'"
                : "Have the producer send the cube's key as the Kafka key, to a new topic. Or, if a row never leaves its "
                        + "partition, add $partition to 'source.key'";
        return new UnappliedChangeException(
                "a row's changes may reach different shards, which would each count it: %s.\n%s. Then start a new group."
                        .formatted(cause, remedy));
    }

    List<FieldNote> notes() {
        List<FieldNote> notes = new ArrayList<>();
        rules.forEach((scope, rule) -> notes.add(new FieldNote(
                NOTE + scope,
                rule.partitioners().stream()
                        .map(Partitioner::name)
                        .collect(Collectors.joining(" ", NOTE + rule.encoding() + " ", "")),
                "")));
        return notes;
    }
}
