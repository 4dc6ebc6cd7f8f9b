/** Walking the chosen paths in each segment, and gathering the groups. Not public API. */
@NullMarked
package io.cubeforest.internal.descent;

import org.jspecify.annotations.NullMarked;
