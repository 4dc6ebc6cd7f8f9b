/** Turns a bound statement into operators, from the top down, so that each relation gives only what is needed of it. */
@NullMarked
package io.cubeforest.service.relational.compile;

import org.jspecify.annotations.NullMarked;
