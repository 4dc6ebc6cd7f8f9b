/** As much of {@code pg_catalog} and {@code information_schema} as clients need to find the cube and its columns. */
@NullMarked
package io.cubeforest.service.catalog;

import org.jspecify.annotations.NullMarked;
