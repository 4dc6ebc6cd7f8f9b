/** Checks that a segment is whole and adds up. Not public API. */
@NullMarked
package io.cubeforest.internal.verify;

import org.jspecify.annotations.NullMarked;
