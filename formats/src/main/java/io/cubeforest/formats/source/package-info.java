/** Turns a record into events as the cube file's {@code source} says, whatever format it was read from. */
@NullMarked
package io.cubeforest.formats.source;

import org.jspecify.annotations.NullMarked;
