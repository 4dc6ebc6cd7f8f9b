/** Level values as they are stored: text and integers as ordered bytes, and times as ordinals. Not public API. */
@NullMarked
package io.cubeforest.internal.values;

import org.jspecify.annotations.NullMarked;
