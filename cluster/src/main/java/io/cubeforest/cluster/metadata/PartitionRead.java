package io.cubeforest.cluster.metadata;

/** Says that a group has had records of a partition. Unlike a report, it outlasts the replica and the node. */
public record PartitionRead(String group, String topicId, int partition) {}
