/** The {@code query} command: where it asks, how it prints, its prompt and its watch. */
@NullMarked
package io.cubeforest.cli.query;

import org.jspecify.annotations.NullMarked;
