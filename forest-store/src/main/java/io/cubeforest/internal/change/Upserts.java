package io.cubeforest.internal.change;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.RequestedChanges.KeptValue;
import io.cubeforest.internal.batch.Versions;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.progress.ChangeCounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Resolves a batch of a cube with a key: each key's last version replaces the stored one. */
final class Upserts {
    private static final int NONE = -1;

    private final BatchColumns batch;
    private final Versions versions;
    private final KeyGroups keys;
    private final KeyLookup lookup;

    /** For each version: its key if it is the last, and the version that it follows in the batch. */
    private final int[] lastOf;

    private final int[] previous;

    /** For each key: whether any version applies, and one of its stored events. */
    private final boolean[] replaced;

    private final KeyLookup.@Nullable Match[] storedByKey;
    private final Map<Integer, List<Integer>> keptColumns = new HashMap<>();
    /** The batch's own events that never reach the store, since a later version replaces them. */
    private long superseded;

    private long stale;
    private long moved;
    private long unknownValues;

    Upserts(Forest forest, BatchColumns batch) {
        this.batch = batch;
        this.versions = batch.requested().versions();
        this.keys = new KeyGroups(versions.keyHighs(), versions.keyLows(), versions.size());
        this.lookup = new KeyLookup(forest, keys);
        this.lastOf = new int[versions.size()];
        this.previous = new int[versions.size()];
        this.replaced = new boolean[keys.size()];
        this.storedByKey = new KeyLookup.Match[keys.size()];
        Arrays.fill(lastOf, NONE);
        for (KeptValue kept : batch.requested().keptValues()) {
            keptColumns.computeIfAbsent(kept.row(), row -> new ArrayList<>()).add(kept.column());
        }
    }

    ChangeCounts resolve(ResolvedBatch out) throws IOException {
        List<KeyLookup.Match> stored = lookup.events(key -> true);
        stored.forEach(event -> storedByKey[event.key()] = event);
        for (int key = 0; key < keys.size(); key++) {
            chooseLast(key, storedByKey[key]);
        }
        stored.removeIf(event -> !replaced[event.key()]);
        out.remove(stored);
        for (int i = 0; i < versions.size(); i++) {
            if (lastOf[i] != NONE) {
                add(i, out);
            } else {
                superseded += versions.rows(i);
            }
        }
        return new ChangeCounts(stored.size() + superseded, 0, stale, moved, unknownValues);
    }

    private void chooseLast(int key, KeyLookup.@Nullable Match stored) {
        int last = NONE;
        for (int position = keys.start(key); position < keys.start(key + 1); position++) {
            int version = keys.item(position);
            if (versions.onlyIfNewer(version) && isStale(key, version, stored, last)) {
                stale++;
                continue;
            }
            // Most keys are new, and reading their versions in this order would miss the cache.
            int before = last != NONE ? versions.partition(last) : stored != null ? stored.partition() : NONE;
            moved += before >= 0 && versions.partition(version) >= 0 && before != versions.partition(version) ? 1 : 0;
            previous[version] = last;
            last = version;
        }
        if (last != NONE) {
            lastOf[last] = key;
            replaced[key] = true;
        }
    }

    /** Tells whether a version comes before the key's deletion, its last in the batch or else its stored one. */
    private boolean isStale(int key, int version, KeyLookup.@Nullable Match stored, int last) {
        boolean overtaken = last != NONE
                ? isBefore(version, versions.partition(last), versions.offset(last))
                : stored != null && isBefore(version, stored.partition(), stored.offset());
        return overtaken
                || lookup.tombstones(key, Integer.MAX_VALUE).stream()
                        .anyMatch(tombstone -> isBefore(
                                version, tombstone[Tag.PARTITION.position()], tombstone[Tag.OFFSET.position()]));
    }

    private boolean isBefore(int version, long partition, long offset) {
        return versions.partition(version) == partition && versions.offset(version) < offset;
    }

    private void add(int version, ResolvedBatch out) {
        long high = versions.keyHighs()[version];
        long low = versions.keyLows()[version];
        int partition = versions.partition(version);
        long offset = versions.offset(version);
        if (versions.rows(version) == 0 && partition >= 0) {
            out.addTombstone(high, low, partition, offset);
        }
        for (int row = versions.fromRow(version); row < versions.toRow(version); row++) {
            List<Integer> kept = keptColumns.isEmpty() ? null : keptColumns.get(row);
            if (kept == null) {
                out.add(row, high, low, partition, offset);
                continue;
            }
            out.rows().setKeys(batch, row);
            for (int column : kept) {
                byte[] value = earlierValue(version, column, out);
                out.rows().values(column).setEncoded(value, 0, value.length);
            }
            out.addEdited(row, high, low, partition, offset);
        }
    }

    /** Goes back through the batch's versions, and then to the stored one, for a value that an update left out. */
    private byte[] earlierValue(int last, int column, ResolvedBatch out) {
        int number = previous[last];
        for (; number != NONE && versions.rows(number) > 0; number = previous[number]) {
            int row = versions.fromRow(number);
            if (!keptColumns.getOrDefault(row, List.of()).contains(column)) {
                return batch.values(column).copy(row);
            }
        }
        KeyLookup.Match stored = storedByKey[lastOf[last]];
        if (number == NONE && stored != null) {
            return out.storedValue(stored, column);
        }
        unknownValues++;
        return new byte[0];
    }
}
