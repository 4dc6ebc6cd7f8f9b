/** A client of a schema registry that speaks Confluent's REST API. */
@NullMarked
package io.cubeforest.ingest.registry;

import org.jspecify.annotations.NullMarked;
