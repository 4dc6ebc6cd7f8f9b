package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A source table under random inserts, updates and deletes, each row of which is a few events. */
final class ChangingTable {
    private final RandomCube model;
    private final int keys;
    private final Map<Integer, List<Map<String, Object>>> rows = new HashMap<>();
    private long offset;

    ChangingTable(RandomCube model, int keys) {
        this.model = model;
        this.keys = keys;
    }

    List<Map<String, Object>> events() {
        return rows.values().stream().flatMap(List::stream).toList();
    }

    /** Changes the table, and returns the changes as a batch of a cube with the model's columns. */
    Batch change(Cube cube, int records, double deletedShare) {
        Batch batch = new Batch(cube, 10 * records);
        for (int i = 0; i < records; i++) {
            int key = model.random.nextInt(keys);
            List<Map<String, Object>> before = rows.getOrDefault(key, List.of());
            List<Map<String, Object>> after = model.random.nextDouble() < deletedShare
                    ? List.of()
                    : switch (model.random.nextInt(8)) {
                        case 0 -> before;
                        case 1 -> rows.getOrDefault(model.random.nextInt(keys), before);
                        default -> model.events(model.pick(List.of(1, 1, 1, 3)));
                    };
            rows.put(key, after);
            if (cube.source().key().isEmpty()) {
                add(before, batch);
                batch.changes().subtract(before.size());
                add(after, batch);
            } else {
                add(after, batch);
                batch.changes().replace(("key " + key).getBytes(UTF_8), after.size(), key % 2, offset++);
            }
        }
        return batch;
    }

    private static void add(List<Map<String, Object>> events, Batch batch) {
        if (!events.isEmpty()) {
            batch.addAll(RandomCube.batch(batch.cube(), events));
        }
    }

    /** Empties the odd keys' partition, or without a key, the whole table. */
    void truncate(StoreWriter writer) {
        writer.removeAll(partition -> partition == 1);
        rows.keySet()
                .removeIf(key -> key % 2 == 1 || writer.cube().source().key().isEmpty());
    }
}
