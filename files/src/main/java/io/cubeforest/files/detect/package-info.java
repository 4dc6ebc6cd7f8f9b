/** Numbers and dates as people write them, and the evidence that tells which convention a column follows. */
@NullMarked
package io.cubeforest.files.detect;

import org.jspecify.annotations.NullMarked;
