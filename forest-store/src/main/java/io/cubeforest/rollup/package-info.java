/** The one question that a forest answers directly: aggregates of the events that pass a filter, by group. */
@NullMarked
package io.cubeforest.rollup;

import org.jspecify.annotations.NullMarked;
