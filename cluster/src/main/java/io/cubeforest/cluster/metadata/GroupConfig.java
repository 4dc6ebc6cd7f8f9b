package io.cubeforest.cluster.metadata;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import java.util.Map;

/**
 * What all nodes of a group must share. Of a group's configs, the first in the log with the highest revision holds.
 *
 * @param revision grows with each rebuild that changes the cube
 * @param topicId that of its {@link TopicSet}, or empty if the topic was made after the group
 * @param starts where the cube's history begins in each partition, if not at 0
 */
public record GroupConfig(
        String group, int revision, int shards, String cubeFile, String topicId, Map<Integer, Long> starts) {
    public GroupConfig {
        starts = Map.copyOf(starts);
    }

    public Cube cube() {
        return CubeFile.parse(cubeFile, "the cube of the group '" + group + "'");
    }
}
