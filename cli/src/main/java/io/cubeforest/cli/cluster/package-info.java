/** Joins a node's two halves: what ingest announces in Kafka, and what the query service routes by. */
@NullMarked
package io.cubeforest.cli.cluster;

import org.jspecify.annotations.NullMarked;
