/** Sends files to a topic as Avro events, all or nothing. */
@NullMarked
package io.cubeforest.ingest.publish;

import org.jspecify.annotations.NullMarked;
