/** The rules by which the typed fields of a record become the levels, times and measures of an event. */
@NullMarked
package io.cubeforest.formats.event;

import org.jspecify.annotations.NullMarked;
