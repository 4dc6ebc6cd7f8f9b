/**
 * Replays a topic into a new generation of a store, and switches to it unless that would lose events unasked.
 *
 * <p>{@link io.cubeforest.ingest.rebuild.Replay} first reads up to the live generation's own offsets, since only there
 * can the two be compared. What the topic holds beyond them comes afterwards.
 */
@NullMarked
package io.cubeforest.ingest.rebuild;

import org.jspecify.annotations.NullMarked;
