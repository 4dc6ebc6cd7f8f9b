/** Estimates the bytes of a forest before it is built. Not public API. */
@NullMarked
package io.cubeforest.internal.size;

import org.jspecify.annotations.NullMarked;
