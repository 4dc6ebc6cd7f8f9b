/** Searches for the forest that answers a workload soonest. Not public API. */
@NullMarked
package io.cubeforest.internal.tune;

import org.jspecify.annotations.NullMarked;
