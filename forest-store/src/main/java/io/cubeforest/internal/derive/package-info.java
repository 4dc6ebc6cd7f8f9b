/** Reads a forest's finest entries back as rows, for another forest. Not public API. */
@NullMarked
package io.cubeforest.internal.derive;

import org.jspecify.annotations.NullMarked;
