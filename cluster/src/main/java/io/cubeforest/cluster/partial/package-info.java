/** Roll-ups and their partial aggregates as they travel between nodes, keyed by value since member ids are a store's own. */
@NullMarked
package io.cubeforest.cluster.partial;

import org.jspecify.annotations.NullMarked;
