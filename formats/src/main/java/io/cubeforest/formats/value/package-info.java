/** The one grammar of numbers and times, for files and topics alike. */
@NullMarked
package io.cubeforest.formats.value;

import org.jspecify.annotations.NullMarked;
