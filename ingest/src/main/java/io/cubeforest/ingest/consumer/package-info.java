/**
 * Reads a topic into a store, counting every event once.
 *
 * <p>{@link io.cubeforest.ingest.consumer.Ingest} runs one session after another. A session opens the store, resumes
 * from its manifest, and gathers micro-batches on the calling thread while a second thread commits the batch before.
 * Whatever upsets that (a new partition, a missing offset, a full disk) ends the session, so there is one way to
 * recover, and it is the one that every start takes.
 */
@NullMarked
package io.cubeforest.ingest.consumer;

import org.jspecify.annotations.NullMarked;
