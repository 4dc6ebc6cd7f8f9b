package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.consumer.SimulatedLog.Entry;
import io.cubeforest.ingest.consumer.SimulatedLog.Kind;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.SimulatedStore;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;

/** Holds what a query of the store sees against what was sent to the topic. Every event is a group of its own. */
final class Invariants {
    private static final Rollup BY_ID = new Rollup(Filter.ALL, List.of("id"), List.of());

    private final SimulatedKafka kafka;
    private final boolean hasKey;
    private SimulatedStore store;
    private Optional<StoreReader> reader = Optional.empty();
    private Progress progress = Progress.NONE;
    private Set<Entry> counted = Set.of();

    /** Where the store began in a topic that was new to it. It owes nothing that had been removed by then. */
    private List<Position> firstPositions = List.of();

    Invariants(SimulatedKafka kafka, SimulatedStore store, boolean hasKey) {
        this.hasKey = hasKey;
        this.kafka = kafka;
        this.store = store;
    }

    void follow(SimulatedStore survivor) {
        store = survivor;
        reader = Optional.empty();
        progress = Progress.NONE;
        check();
    }

    Progress progress() {
        return progress;
    }

    /** Checks the store, unless it is unchanged: nothing that happens to Kafka alone can make it wrong. */
    void check() {
        if (reader.isPresent() && !reader.get().refresh()) {
            return;
        }
        reader = reader.or(store::openReader);
        reader.ifPresent(this::read);
        if (firstPositions.stream().noneMatch(this::isOfThisTopic)
                || progress.positions().stream().noneMatch(this::isOfThisTopic)) {
            firstPositions = progress.positions();
        }
        checkEntries(false);
    }

    /** The group may be sent only offsets that would survive a power loss. */
    void checkDurable(Map<Integer, Long> offsets, Random random) {
        try (StoreReader survivor = store.afterPowerLoss(random).openReader().orElseThrow();
                Snapshot snapshot = survivor.snapshot()) {
            Map<Integer, Long> durable = new HashMap<>();
            snapshot.progress().positions().forEach(at -> durable.put(at.partition(), at.nextOffset()));
            offsets.forEach((partition, offset) ->
                    require(offset <= durable.getOrDefault(partition, 0L), "the group is ahead of the store", offsets));
        }
    }

    /** Returns whether the store and the group are at the end of every partition, none of which may be empty. */
    boolean isCaughtUp() {
        return kafka.logs.stream().allMatch(log -> {
            Entry last = log.entries.get(log.entries.size() - 1);
            return kafka.groupOffsets.getOrDefault(last.partition, 0L) == log.end()
                    && position(last)
                            .filter(at -> at.nextOffset() == log.end() && at.leaderEpoch() == last.epoch)
                            .isPresent();
        });
    }

    /** Once all schemas are registered and all letters resent, no event may be left out. */
    void checkComplete() {
        checkEntries(true);
    }

    private void checkEntries(boolean atEnd) {
        if (hasKey) {
            VersionInvariants.check(kafka, counted, progress, atEnd);
        } else {
            kafka.logs.forEach(log -> log.entries.forEach(entry -> check(entry, atEnd)));
        }
    }

    private void read(StoreReader from) {
        try (Snapshot snapshot = from.snapshot()) {
            progress = snapshot.progress();
            counted = new HashSet<>();
            snapshot.rollUp(BY_ID, Budget.DEFAULT, groups -> {
                for (int group = 0; group < groups.size(); group++) {
                    Entry entry = kafka.entry(Integer.parseInt((String) groups.value(group, 0)));
                    require(groups.count(group) == 1 && counted.add(entry), "counted twice", entry);
                    require(entry.kind == Kind.EVENT, "counted, but no event", entry);
                }
            });
            require(
                    progress.accepted() - progress.changes().removed() == counted.size(),
                    "the manifest miscounts the events",
                    counted.size());
        }
    }

    private void check(Entry entry, boolean atEnd) {
        Optional<Position> position = position(entry).filter(at -> entry.offset < at.nextOffset());
        if (position.isEmpty()) {
            require(!counted.contains(entry), "counted, but the store's offset is not past it", entry);
            return;
        }
        // Until the store hears of a truncation, its offset is one of the log as it was.
        boolean ofEarlierLog = entry.replacement && !atEnd && position.get().leaderEpoch() < entry.epoch;
        if (ofEarlierLog || isExcused(entry) || counted.contains(entry.original)) {
            return;
        }
        // A copy names only an offset, so where two rejected records have stood at it, it need not count.
        Entry original = entry.original;
        boolean ambiguous = original.truncated || (original.replacement && !original.alwaysReadable);
        if (entry.kind == Kind.EVENT && !ambiguous) {
            require(!atEnd && !entry.alwaysReadable, "passed, but not counted", entry);
        }
        if (entry.kind == Kind.EVENT || entry.kind == Kind.MALFORMED) {
            require(kafka.deadLetters.contains(entry.original), "passed without a dead letter", entry);
        }
    }

    /** Retention excuses what a gap names. It also erases the epochs by which a truncation could have been seen. */
    private boolean isExcused(Entry entry) {
        long start = kafka.logs.get(entry.partition).start();
        if (entry.original.replacement && entry.original.offset < start) {
            return true;
        }
        return entry.offset < start
                && (firstPositions.stream()
                                .anyMatch(at -> at.partition() == entry.partition && entry.offset < at.nextOffset())
                        || progress.gaps().stream()
                                .anyMatch(gap -> gap.partition() == entry.partition
                                        && gap.start() <= entry.offset
                                        && entry.offset < gap.endExclusive()));
    }

    private Optional<Position> position(Entry entry) {
        return progress.position(SimulatedKafka.TOPIC, entry.partition).filter(this::isOfThisTopic);
    }

    private boolean isOfThisTopic(Position position) {
        return position.topicId().equals(kafka.topic().id());
    }

    private void require(boolean holds, String problem, Object subject) {
        if (!holds) {
            throw new AssertionError(problem + ": " + subject + "; the store is at " + progress.positions());
        }
    }
}
