/** Work shared between threads. Not public API. */
@NullMarked
package io.cubeforest.internal.parallel;

import org.jspecify.annotations.NullMarked;
