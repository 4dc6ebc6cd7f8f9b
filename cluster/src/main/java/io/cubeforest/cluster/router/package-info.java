/** Answers for a whole cube from one replica of each of its shards. */
@NullMarked
package io.cubeforest.cluster.router;

import org.jspecify.annotations.NullMarked;
