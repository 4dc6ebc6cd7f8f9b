/** Detects which decimal mark and which order of day and month a column follows. */
@NullMarked
package io.cubeforest.files.detect;

import org.jspecify.annotations.NullMarked;
