/** Answers from the kept events: a block of rows at a time, a column at a time, on all cores. */
@NullMarked
package io.cubeforest.internal.scan;

import org.jspecify.annotations.NullMarked;
