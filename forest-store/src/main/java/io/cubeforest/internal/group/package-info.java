/** Numbers the groups of an answer, in passes that fit its memory. Descents and scans share it. */
@NullMarked
package io.cubeforest.internal.group;

import org.jspecify.annotations.NullMarked;
