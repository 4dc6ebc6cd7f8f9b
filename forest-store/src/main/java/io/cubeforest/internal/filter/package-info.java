/** Filters resolved against a snapshot, as conditions on members' keys. Not public API. */
@NullMarked
package io.cubeforest.internal.filter;

import org.jspecify.annotations.NullMarked;
