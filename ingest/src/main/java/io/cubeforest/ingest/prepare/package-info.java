/**
 * The Kafka Streams stage between a raw feed and {@code ingest}: decode, join the dimension tables, check against the
 * cube, drop repeats, and write Avro.
 */
@NullMarked
package io.cubeforest.ingest.prepare;

import org.jspecify.annotations.NullMarked;
