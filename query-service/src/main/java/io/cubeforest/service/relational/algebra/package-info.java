/**
 * Statements as Calcite's relational algebra. Calcite moves filters and projections, but every operation except AND is
 * opaque to it, so its own types and functions, which differ from PostgreSQL's, never give a value.
 */
@NullMarked
package io.cubeforest.service.relational.algebra;

import org.jspecify.annotations.NullMarked;
