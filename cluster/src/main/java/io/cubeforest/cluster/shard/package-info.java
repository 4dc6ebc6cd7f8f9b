/** A node's directory and its ingest process, which keeps a store for each shard that the consumer group gives it. */
@NullMarked
package io.cubeforest.cluster.shard;

import org.jspecify.annotations.NullMarked;
