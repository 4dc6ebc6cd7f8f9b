/** Work shared between threads. */
@NullMarked
package io.cubeforest.internal.crew;

import org.jspecify.annotations.NullMarked;
