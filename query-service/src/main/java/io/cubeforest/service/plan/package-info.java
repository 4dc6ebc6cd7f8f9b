/** Binds statements to a cube. Whatever it does not turn into a query, it refuses. */
@NullMarked
package io.cubeforest.service.plan;

import org.jspecify.annotations.NullMarked;
