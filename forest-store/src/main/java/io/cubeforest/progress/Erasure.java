package io.cubeforest.progress;

import java.util.List;
import java.util.UUID;

/**
 * The record of an erasure, which keeps a replay from bringing its events back. It holds no erased value.
 *
 * @param events how many it removed, from the store where it was made
 * @param columns those that its condition named
 * @param hashes a salted hash of each combination of those columns' values that was erased
 * @param positions how far the store had read. Later records are new, and count again.
 */
public record Erasure(
        UUID id,
        long atMillis,
        long events,
        List<Column> columns,
        UUID salt,
        List<UUID> hashes,
        List<Position> positions) {
    /**
     * A level, measure or attribute.
     *
     * @param definition its field and how that is read, by which another cube's column is known to be the same
     */
    public record Column(String name, String definition) {}

    public Erasure {
        columns = List.copyOf(columns);
        hashes = List.copyOf(hashes);
        positions = List.copyOf(positions);
    }

    public List<String> columnNames() {
        return columns.stream().map(Column::name).toList();
    }

    /** Returns the offset before which it applies to a partition, which is 0 if the store had not read that. */
    public long end(String topic, String topicId, int partition) {
        for (Position at : positions) {
            if (at.partition() == partition && at.topic().equals(topic) && TopicIds.match(at.topicId(), topicId)) {
                return at.nextOffset();
            }
        }
        return 0;
    }
}
