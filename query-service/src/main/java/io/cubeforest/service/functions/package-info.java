/** Operators, functions and aggregates, each of which gives what PostgreSQL's of that name gives. */
@NullMarked
package io.cubeforest.service.functions;

import org.jspecify.annotations.NullMarked;
