package io.cubeforest.bench.compare;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The parts of a run, in their order. A machine's speed drifts, so those with the closest ratios to the store follow it.
 * Size compacts the store, and Streams leaves the broker busy, so they come late.
 */
enum Part {
    STORE,
    EVENTS,
    UPSERT,
    PINOT,
    ROCKSDB,
    DUCKDB,
    CLICKHOUSE,
    SUMMARIES,
    BTREE,
    RPC,
    POSTGRES,
    SIZE,
    SCAN,
    TUNED,
    LEAVES,
    LOAD,
    MEMBERS,
    RETAIL,
    PIPELINE,
    FEEDS,
    ROUTED,
    FRESH,
    STREAMS;

    /** Returns all but the long comparison of leaf bounds, which has no target. */
    static List<Part> usual() {
        return List.copyOf(EnumSet.complementOf(EnumSet.of(LEAVES)));
    }

    /** Adds the parts that measure our side of the chosen ones. */
    static Set<Part> withNeeds(List<Part> chosen) {
        Set<Part> parts = EnumSet.copyOf(chosen);
        if (parts.contains(TUNED)) {
            parts.addAll(List.of(STORE, SCAN));
        }
        if (parts.contains(UPSERT)) {
            parts.add(EVENTS);
        }
        if (!Collections.disjoint(parts, List.of(ROCKSDB, DUCKDB, PINOT, CLICKHOUSE, RPC, POSTGRES, SIZE, EVENTS))) {
            parts.add(STORE);
        }
        if (parts.contains(STREAMS)) {
            parts.add(PIPELINE);
        }
        return parts;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
