/** Choosing segments to merge, and merging them in bounded memory. Not public API. */
@NullMarked
package io.cubeforest.internal.merge;

import org.jspecify.annotations.NullMarked;
