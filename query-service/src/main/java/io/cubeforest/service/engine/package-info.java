/** Runs statements on snapshots within stated limits, whatever protocol they came by. */
@NullMarked
package io.cubeforest.service.engine;

import org.jspecify.annotations.NullMarked;
