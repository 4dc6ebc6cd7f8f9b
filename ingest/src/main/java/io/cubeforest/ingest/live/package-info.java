/** Runs ingest on a store's directory, with what goes on beside it: the heartbeat, and the cube's retention. */
@NullMarked
package io.cubeforest.ingest.live;

import org.jspecify.annotations.NullMarked;
