/** Kafka clients whose settings keep every event counted once, and whose errors keep secrets. */
@NullMarked
package io.cubeforest.ingest.kafka;

import org.jspecify.annotations.NullMarked;
