package io.cubeforest.internal.change;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.RequestedChanges.KeptValue;
import io.cubeforest.internal.batch.RequestedChanges.Version;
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
    private final List<Version> versions;
    private final KeyGroups keys;
    private final KeyLookup lookup;

    /** For each version: its key if it is the last, and the version that it follows in the batch. */
    private final int[] lastOf;

    private final int[] previous;

    /** Each version's partition. In the order of their keys, the versions themselves would miss the cache. */
    private final int[] partitions;

    private boolean anyConditional;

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
        long[] highs = new long[versions.size()];
        long[] lows = new long[versions.size()];
        this.partitions = new int[highs.length];
        for (int i = 0; i < highs.length; i++) {
            Version version = versions.get(i);
            highs[i] = version.keyHigh();
            lows[i] = version.keyLow();
            partitions[i] = version.partition();
            anyConditional |= version.onlyIfNewer();
        }
        this.keys = new KeyGroups(highs, lows);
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
                superseded += versions.get(i).toRow() - versions.get(i).fromRow();
            }
        }
        return new ChangeCounts(stored.size() + superseded, 0, stale, moved, unknownValues);
    }

    private void chooseLast(int key, KeyLookup.@Nullable Match stored) {
        int partition = stored == null ? NONE : stored.partition();
        int last = NONE;
        for (int position = keys.start(key); position < keys.start(key + 1); position++) {
            int number = keys.item(position);
            if (anyConditional && isStale(key, versions.get(number), stored, last)) {
                stale++;
                continue;
            }
            moved += partition != partitions[number] && partition >= 0 && partitions[number] >= 0 ? 1 : 0;
            partition = partitions[number];
            previous[number] = last;
            last = number;
        }
        if (last != NONE) {
            lastOf[last] = key;
            replaced[key] = true;
        }
    }

    /** Tells whether a version gives way to the key's last in the batch, or if it has none, to the stored one. */
    private boolean isStale(int key, Version version, KeyLookup.@Nullable Match stored, int last) {
        boolean overtaken = last == NONE
                ? stored != null && stored.partition() == version.partition() && stored.offset() > version.offset()
                : partitions[last] == version.partition() && versions.get(last).offset() > version.offset();
        return version.onlyIfNewer() && (overtaken || isDeletedAfter(key, version));
    }

    private boolean isDeletedAfter(int key, Version version) {
        return lookup.tombstones(key, Integer.MAX_VALUE).stream()
                .anyMatch(tombstone -> tombstone[Tag.PARTITION.position()] == version.partition()
                        && tombstone[Tag.OFFSET.position()] > version.offset());
    }

    private void add(int number, ResolvedBatch out) {
        Version version = versions.get(number);
        if (version.fromRow() == version.toRow() && version.partition() >= 0) {
            out.addTombstone(version.keyHigh(), version.keyLow(), version.partition(), version.offset());
        }
        for (int row = version.fromRow(); row < version.toRow(); row++) {
            List<Integer> kept = keptColumns.isEmpty() ? null : keptColumns.get(row);
            if (kept == null) {
                out.add(row, version.keyHigh(), version.keyLow(), version.partition(), version.offset());
                continue;
            }
            out.rows().setKeys(batch, row);
            for (int column : kept) {
                byte[] value = earlierValue(number, column, out);
                out.rows().values(column).setEncoded(value, 0, value.length);
            }
            out.addEdited(row, version.keyHigh(), version.keyLow(), version.partition(), version.offset());
        }
    }

    /** Goes back through the batch's versions, and then to the stored one, for a value that an update left out. */
    private byte[] earlierValue(int last, int column, ResolvedBatch out) {
        int number = previous[last];
        for (;
                number != NONE
                        && versions.get(number).fromRow() < versions.get(number).toRow();
                number = previous[number]) {
            int row = versions.get(number).fromRow();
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
