/** Stores far larger than the heap. */
@NullMarked
package io.cubeforest.bench.large;

import org.jspecify.annotations.NullMarked;
