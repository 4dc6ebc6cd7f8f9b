package io.cubeforest.cluster.metadata;

import io.cubeforest.progress.Erasure;

/** An erasure that was made on a replica in a group. It is never withdrawn, so it reaches replicas made at any time. */
public record ErasureNotice(String group, Erasure erasure) {}
