package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/** Recognizes erased events when their records are read again. One thread uses it. */
public final class ErasureFilter {
    /** A cube lacks a column that an erasure went by. */
    public static final class MissingColumnsException extends CubeforestException {
        private MissingColumnsException(Erasure erasure) {
            super(
                    Kind.INVALID,
                    "events were erased by %s at %s, and this cube could not tell them from others. Keep those columns, with the same fields and types and in the same time zone"
                            .formatted(
                                    erasure.columnNames(),
                                    Instant.ofEpochMilli(erasure.atMillis()).truncatedTo(ChronoUnit.SECONDS)));
        }
    }

    private record Scheme(List<Erasure.Column> columns, UUID salt) {}

    /** Erasures by the same columns share a salt, so that an event is hashed once for all of them. */
    private record Lookup(TupleHasher hasher, Map<UUID, List<Erasure>> erasures) {}

    private record Partition(String topic, int number) {}

    private final List<Lookup> lookups = new ArrayList<>();
    private final List<Erasure> unrecognizable = new ArrayList<>();
    private final Map<Partition, Long> ends = new HashMap<>();

    public ErasureFilter(Cube cube, List<Erasure> erasures) {
        Map<Scheme, Optional<Lookup>> byScheme = new HashMap<>();
        for (Erasure erasure :
                erasures.stream().filter(each -> !each.hashes().isEmpty()).toList()) {
            Optional<Lookup> lookup = byScheme.computeIfAbsent(
                    new Scheme(erasure.columns(), erasure.salt()),
                    scheme -> TupleHasher.of(cube, scheme.columns(), scheme.salt())
                            .map(hasher -> new Lookup(hasher, new HashMap<>())));
            if (lookup.isEmpty()) {
                unrecognizable.add(erasure);
            } else {
                erasure.hashes()
                        .forEach(hash -> lookup.get()
                                .erasures()
                                .computeIfAbsent(hash, unused -> new ArrayList<>(1))
                                .add(erasure));
            }
            for (Position at : erasure.positions()) {
                ends.merge(new Partition(at.topic(), at.partition()), at.nextOffset(), Math::max);
            }
        }
        byScheme.values().forEach(lookup -> lookup.ifPresent(lookups::add));
    }

    /** Tells whether the cube has every column that the erasures went by. */
    public boolean recognizesAll() {
        return unrecognizable.isEmpty();
    }

    /**
     * Tells whether a record may hold erased events.
     *
     * @throws MissingColumnsException if it may, and the cube lacks the columns that would tell
     */
    public boolean covers(String topic, String topicId, int partition, long offset) {
        if (ends.isEmpty() || offset >= ends.getOrDefault(new Partition(topic, partition), 0L)) {
            return false;
        }
        refuseUnrecognizable(erasure -> offset < erasure.end(topic, topicId, partition));
        return true;
    }

    /** Marks the erased ones among a record's events, the batch's last from {@code first} on. The store leaves them out. */
    public void mark(Batch batch, int first, String topic, String topicId, int partition, long offset) {
        mark(
                batch,
                first,
                erasure -> offset < erasure.end(topic, topicId, partition),
                batch.rows().requested().erased());
    }

    /** Returns the events that have erased values, wherever they come from. */
    BitSet matches(Batch batch) {
        BitSet matches = new BitSet();
        mark(batch, 0, erasure -> true, matches);
        return matches;
    }

    void refuseUnrecognizable(Predicate<Erasure> applies) {
        for (Erasure erasure : unrecognizable) {
            if (applies.test(erasure)) {
                throw new MissingColumnsException(erasure);
            }
        }
    }

    private void mark(Batch batch, int first, Predicate<Erasure> applies, BitSet marks) {
        for (Lookup lookup : lookups) {
            for (int event = first; event < batch.size(); event++) {
                List<Erasure> listing = lookup.erasures().get(lookup.hasher().hash(batch, event));
                if (listing != null && listing.stream().anyMatch(applies)) {
                    marks.set(event);
                }
            }
        }
    }
}
