/** Recognises how a Kafka record is framed, finds its schema, and reads it into a batch. */
@NullMarked
package io.cubeforest.ingest.decode;

import org.jspecify.annotations.NullMarked;
