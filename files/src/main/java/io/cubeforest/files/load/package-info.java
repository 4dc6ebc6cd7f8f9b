/** Puts files straight into a store, all or nothing. */
@NullMarked
package io.cubeforest.files.load;

import org.jspecify.annotations.NullMarked;
