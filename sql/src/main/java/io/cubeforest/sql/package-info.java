/** The grammar: reads SQL text into tokens and a syntax tree. It knows no cube, so it gives names no meaning. */
@NullMarked
package io.cubeforest.sql;

import org.jspecify.annotations.NullMarked;
