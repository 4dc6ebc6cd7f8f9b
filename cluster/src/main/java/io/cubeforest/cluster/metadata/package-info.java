/** The compacted topic in which the nodes of all groups on one topic say what they are and what they hold. */
@NullMarked
package io.cubeforest.cluster.metadata;

import org.jspecify.annotations.NullMarked;
