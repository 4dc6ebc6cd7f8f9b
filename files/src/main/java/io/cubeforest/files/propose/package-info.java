/** Proposes a cube file from the columns of a user's file. */
@NullMarked
package io.cubeforest.files.propose;

import org.jspecify.annotations.NullMarked;
