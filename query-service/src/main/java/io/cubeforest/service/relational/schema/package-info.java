/** The tables that a statement can name: the cube, and those of a catalog. */
@NullMarked
package io.cubeforest.service.relational.schema;

import org.jspecify.annotations.NullMarked;
