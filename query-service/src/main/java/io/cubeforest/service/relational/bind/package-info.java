/** Turns a query's syntax tree into algebra, with PostgreSQL's rules for names, types and grouping. */
@NullMarked
package io.cubeforest.service.relational.bind;

import org.jspecify.annotations.NullMarked;
