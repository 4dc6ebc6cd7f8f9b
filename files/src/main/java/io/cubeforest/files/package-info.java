/** Reads files as events of a cube: first a survey that settles each column's convention, then the rows. */
@NullMarked
package io.cubeforest.files;

import org.jspecify.annotations.NullMarked;
