/** Finds what a batch's updates and deletes remove from the store. Not public API. */
@NullMarked
package io.cubeforest.internal.change;

import org.jspecify.annotations.NullMarked;
