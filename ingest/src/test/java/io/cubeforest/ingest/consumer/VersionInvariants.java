package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.consumer.SimulatedLog.Entry;
import io.cubeforest.ingest.consumer.SimulatedLog.Kind;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What must hold in a cube with a key: each row has the last version that the store's offsets cover, or none. */
final class VersionInvariants {
    private VersionInvariants() {}

    /** Until {@code atEnd}, a version that may have been a dead letter need not count, but none before a sure one may. */
    static void check(SimulatedKafka kafka, Set<Entry> counted, Progress progress, boolean atEnd) {
        List<Entry> passed = kafka.logs.stream()
                .flatMap(log -> log.entries.stream())
                .filter(entry -> entry.original == entry
                        && entry.offset
                                < progress.position(SimulatedKafka.TOPIC, entry.partition)
                                        .map(Position::nextOffset)
                                        .orElse(0L))
                .toList();
        int truncate = passed.stream()
                .filter(entry -> entry.kind == Kind.TRUNCATE)
                .mapToInt(entry -> entry.id)
                .max()
                .orElse(-1);
        // For each row, what the store may hold of it. Nothing stands for a row that is gone.
        Map<String, Set<Optional<Entry>>> allowed = new HashMap<>();
        for (Entry entry : passed) {
            if (entry.id > truncate && (entry.kind == Kind.EVENT || entry.kind == Kind.TOMBSTONE)) {
                Set<Optional<Entry>> versions =
                        allowed.computeIfAbsent(entry.row(), row -> new HashSet<>(Set.of(Optional.empty())));
                if (atEnd || entry.alwaysReadable) {
                    versions.clear();
                }
                versions.add(Optional.of(entry).filter(version -> version.kind == Kind.EVENT));
            }
        }
        Map<String, Entry> held = new HashMap<>();
        counted.forEach(entry -> assertThat(held.put(entry.row(), entry))
                .as("a second version beside %s", entry)
                .isNull());
        assertThat(allowed.keySet()).as("the rows at %s", progress.positions()).containsAll(held.keySet());
        allowed.forEach((row, versions) -> assertThat(versions)
                .as("the row %s at %s", row, progress.positions())
                .contains(Optional.ofNullable(held.get(row))));
    }
}
