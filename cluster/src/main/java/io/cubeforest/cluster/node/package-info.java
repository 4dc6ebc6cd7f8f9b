/**
 * A node's serve process, and what it offers the others: the state, the partial aggregates and the bytes
 * of its replicas.
 */
@NullMarked
package io.cubeforest.cluster.node;

import org.jspecify.annotations.NullMarked;
