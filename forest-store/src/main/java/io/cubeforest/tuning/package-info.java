/** The questions that a store has been asked, and the forest that would suit them. Start at {@code store.Tuning}. */
@NullMarked
package io.cubeforest.tuning;

import org.jspecify.annotations.NullMarked;
