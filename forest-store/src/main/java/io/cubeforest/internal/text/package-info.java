/** The wording that all modules share. */
@NullMarked
package io.cubeforest.internal.text;

import org.jspecify.annotations.NullMarked;
