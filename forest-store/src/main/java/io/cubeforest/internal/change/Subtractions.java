package io.cubeforest.internal.change;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.KeyHash;
import io.cubeforest.internal.batch.RowHasher;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.progress.ChangeCounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Resolves a batch of a cube that keeps its events and has no key: each subtracted row removes one equal event. One that
 * finds none leaves a tombstone, which takes the next such event away. So the order of changes does not matter, just as
 * it does not to a forest alone. Only the subtraction of what may have been erased does nothing if it finds no event.
 */
final class Subtractions {
    private Subtractions() {}

    static ChangeCounts resolve(Forest forest, BatchColumns batch, ResolvedBatch out) throws IOException {
        RowHasher hasher = new RowHasher(batch.cube());
        long[] highs = new long[batch.size()];
        long[] lows = new long[batch.size()];
        for (int row = 0; row < batch.size(); row++) {
            KeyHash hash = hasher.hash(batch, row);
            highs[row] = hash.high();
            lows[row] = hash.low();
        }
        KeyGroups keys = new KeyGroups(highs, lows, batch.size());
        int[] net = new int[keys.size()];
        int[] needed = new int[keys.size()];
        for (int key = 0; key < keys.size(); key++) {
            for (int position = keys.start(key); position < keys.start(key + 1); position++) {
                net[key] += batch.requested().subtracted().get(keys.item(position)) ? -1 : 1;
                if (batch.requested().optional().get(keys.item(position))) {
                    needed[key] = Math.max(needed[key], -net[key]);
                }
            }
        }

        KeyLookup lookup = new KeyLookup(forest, keys);
        List<KeyLookup.Match> removed = new ArrayList<>();
        List<KeyLookup.Match> stored = lookup.events(key -> net[key] < 0 || needed[key] > 0);
        stored.forEach(event -> needed[event.key()]--);
        Arrays.setAll(net, key -> net[key] + Math.max(0, needed[key]));
        for (KeyLookup.Match event : stored) {
            if (net[event.key()] < 0) {
                net[event.key()]++;
                removed.add(event);
            }
        }
        out.remove(removed);

        boolean hasTombstones = lookup.hasTombstones();
        long unmatched = 0;
        int[] copies = new int[batch.size()];
        for (int key = 0; key < keys.size(); key++) {
            for (long[] tombstone :
                    hasTombstones && net[key] > 0 ? lookup.tombstones(key, net[key]) : List.<long[]>of()) {
                out.rows().resolved().remove(tombstone[Tag.SEQUENCE.position()]);
                net[key]--;
            }
            for (; net[key] < 0; net[key]++, unmatched++) {
                out.addTombstone(keys.highs[key], keys.lows[key], 0, 0);
            }
            copies[keys.item(keys.start(key))] = net[key];
        }
        for (int row = 0; row < batch.size(); row++) {
            for (int copy = 0; copy < copies[row]; copy++) {
                out.add(row, highs[row], lows[row], 0, 0);
            }
        }
        return new ChangeCounts(batch.requested().subtracted().cardinality() - unmatched, unmatched, 0, 0, 0);
    }
}
