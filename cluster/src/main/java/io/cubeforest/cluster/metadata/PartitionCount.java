package io.cubeforest.cluster.metadata;

/** How many partitions a topic had when a cube whose rows must stay in their shards read it. */
public record PartitionCount(String topic, String topicId, int count) {}
