/** Reads SQL text. Whatever it does not turn into a query, it refuses. */
@NullMarked
package io.cubeforest.service.sql;

import org.jspecify.annotations.NullMarked;
