/** Reads Avro's binary encoding through steps that are compiled once for each writer schema. */
@NullMarked
package io.cubeforest.formats.avro;

import org.jspecify.annotations.NullMarked;
