package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.Cube;
import io.cubeforest.store.Batch;
import java.nio.file.Path;
import java.util.List;

/** The parts on stores that keep their events, or that leave out subtrees. */
final class EventParts {
    private EventParts() {}

    /** The same sales in a store that keeps them, under the forest that it plans for itself. */
    static void events(Arena arena) throws Exception {
        arena.report.put(
                "bytes_per_event_with_events", measure(arena, "with_events", "keep_events: true"), "compacted");
        arena.report.ratio("ingest_with_events_vs_full", "with_events_events_per_s", "store_events_per_s");
        arena.report.ratio("point_with_events_vs_full", "with_events_point_us", "store_point_us");
    }

    static void leaves(Arena arena) throws Exception {
        for (boolean keepsEvents : List.of(false, true)) {
            for (int bound : List.of(1, 8, 64)) {
                String name = "leaf_" + bound + (keepsEvents ? "_with_events" : "");
                String settings = "keep_events: %s\nforest: {leaf_events: %d}".formatted(keepsEvents, bound);
                arena.report.put(name + "_bytes_per_event", measure(arena, name, settings), "compacted");
            }
        }
    }

    /** Reports the ingest rate and the point queries under other settings, and returns the bytes for each event. */
    private static double measure(Arena arena, String name, String settings) throws Exception {
        Cube cube = Tpch.cubeWith(settings);
        List<Batch> batches = Tpch.batches(arena.sales, Forest.BATCH_SIZE);
        try (Scratch scratch = new Scratch()) {
            Path store = scratch.directory().resolve("store");
            arena.report.put(
                    name + "_events_per_s",
                    arena.timing.medianOfRounds(() -> {
                        Scratch.delete(store);
                        return Forest.ingest(store, cube, batches);
                    }),
                    arena.basis(arena.sales));
            try (Forest forest = new Forest(store)) {
                arena.points(name, arena.sales, forest::point);
            }
            return Forest.compact(store);
        }
    }
}
