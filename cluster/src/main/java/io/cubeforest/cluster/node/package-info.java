/** What one node of a cluster offers the others: the state, the partial aggregates and the bytes of its copies. */
@NullMarked
package io.cubeforest.cluster.node;

import org.jspecify.annotations.NullMarked;
