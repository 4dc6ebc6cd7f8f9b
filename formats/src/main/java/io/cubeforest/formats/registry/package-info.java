/** A client of a schema registry that speaks Confluent's REST API. */
@NullMarked
package io.cubeforest.formats.registry;

import org.jspecify.annotations.NullMarked;
