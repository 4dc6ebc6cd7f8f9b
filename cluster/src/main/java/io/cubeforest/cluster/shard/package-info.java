/** One node of a cluster: it takes the shards that its consumer group gives it, and keeps a store for each. */
@NullMarked
package io.cubeforest.cluster.shard;

import org.jspecify.annotations.NullMarked;
