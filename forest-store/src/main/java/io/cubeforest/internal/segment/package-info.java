/** Segments: immutable forests that add up. docs/internals/storage-format.md gives their bytes. Not public API. */
@NullMarked
package io.cubeforest.internal.segment;

import org.jspecify.annotations.NullMarked;
