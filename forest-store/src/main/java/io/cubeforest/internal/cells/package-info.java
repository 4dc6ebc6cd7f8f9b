/** Aggregates as primitive columns, and the one way in which they are added up. Not public API. */
@NullMarked
package io.cubeforest.internal.cells;

import org.jspecify.annotations.NullMarked;
