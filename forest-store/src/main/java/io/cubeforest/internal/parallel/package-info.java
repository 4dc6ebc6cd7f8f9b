/** Work shared between threads. */
@NullMarked
package io.cubeforest.internal.parallel;

import org.jspecify.annotations.NullMarked;
