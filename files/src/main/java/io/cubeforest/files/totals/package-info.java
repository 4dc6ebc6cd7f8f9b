/** Finds the rows of a report that are totals of other rows, by their arithmetic. */
@NullMarked
package io.cubeforest.files.totals;

import org.jspecify.annotations.NullMarked;
