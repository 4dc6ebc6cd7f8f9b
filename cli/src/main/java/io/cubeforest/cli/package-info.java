/** The commands. Their flags and output are the interface; the classes here are not public API. */
@NullMarked
package io.cubeforest.cli;

import org.jspecify.annotations.NullMarked;
