/**
 * Queries with SQL's meaning, evaluated on top of roll-ups: grouping sets, aggregates of levels, arithmetic, HAVING,
 * DISTINCT, ORDER BY and LIMIT. Start at {@link io.cubeforest.query.Query}.
 */
@NullMarked
package io.cubeforest.query;

import org.jspecify.annotations.NullMarked;
