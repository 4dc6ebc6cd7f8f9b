/** The commands behind {@code bench/run}. */
@NullMarked
package io.cubeforest.bench;

import org.jspecify.annotations.NullMarked;
