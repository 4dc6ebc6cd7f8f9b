/** The cube model, and the cube file that describes it. */
@NullMarked
package io.cubeforest.cube;

import org.jspecify.annotations.NullMarked;
