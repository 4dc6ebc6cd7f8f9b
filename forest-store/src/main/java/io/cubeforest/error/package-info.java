/** The errors that every part of Cubeforest reports. */
@NullMarked
package io.cubeforest.error;

import org.jspecify.annotations.NullMarked;
