/** Records which roll-ups are read. Not public API. */
@NullMarked
package io.cubeforest.internal.workload;

import org.jspecify.annotations.NullMarked;
