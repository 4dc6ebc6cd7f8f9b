/** Choosing the paths that answer a roll-up, by the cost equations of §3.2.1. Not public API. */
@NullMarked
package io.cubeforest.internal.route;

import org.jspecify.annotations.NullMarked;
