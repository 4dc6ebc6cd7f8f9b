/** The batch update algorithm (§6.2), which turns events into a segment. Not public API. */
@NullMarked
package io.cubeforest.internal.batch;

import org.jspecify.annotations.NullMarked;
