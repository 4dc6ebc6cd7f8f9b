package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** What a store held when it was looked at. */
record ReplicaSummary(Path directory, Cube cube, Progress progress) {
    static ReplicaSummary of(Path directory) {
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            return new ReplicaSummary(directory, snapshot.cube(), snapshot.progress());
        }
    }

    NodeReport.Stored stored(Cube groupCube, TopicSet topics) {
        return new NodeReport.Stored(
                directory.getFileName().toString(),
                topics.id(topic -> progress.positions().stream()
                        .filter(at -> at.topic().equals(topic))
                        .map(Position::topicId)
                        .findFirst()
                        .orElse("")),
                progress.positions().stream()
                        .collect(Collectors.toMap(
                                at -> topics.number(at.topic(), at.partition()), Position::nextOffset, Math::max)),
                progress.gaps().size(),
                GroupConfigs.differences(cube, groupCube).isEmpty());
    }

    /** Refuses a store with events that are not this shard's, as they would count twice or in one replica only. */
    ReplicaSummary requireOf(Shard shard, TopicSet topics) {
        if (!progress.files().isEmpty()) {
            throw new CubeforestException(
                    Kind.CONFLICT, "it holds events that were loaded from files; publish them to the topic instead");
        }
        for (Position position : progress.positions()) {
            if (!topics.names().contains(position.topic()) || !shard.has(position.partition())) {
                throw new CubeforestException(
                        Kind.CONFLICT,
                        "it holds partition %d of '%s', which is not this shard's"
                                .formatted(position.partition(), position.topic()));
            }
        }
        return this;
    }
}
