/** Dense ids for the members of plain levels, stored with the segment that first uses them. Not public API. */
@NullMarked
package io.cubeforest.internal.dictionary;

import org.jspecify.annotations.NullMarked;
