/** Feeds the planner's sampler from a topic or a store, and changes neither. */
@NullMarked
package io.cubeforest.ingest.sample;

import org.jspecify.annotations.NullMarked;
