/**
 * Reads a topic into a store, counting every event once.
 *
 * <p>{@link io.cubeforest.ingest.consumer.Ingest} runs one session after another. A session resumes from the store's
 * manifest and runs a {@code ConsumerLoop}, whose method {@code step} shows an event's road from poll to commit.
 * Whatever upsets that (a new partition, a missing offset, a full disk) ends the session, so there is one way to
 * recover, and it is the one that every start takes.
 *
 * <p>Time and threads come from a {@code Scheduler}, and Kafka from a {@code TopicClient}. {@code IngestSimulationTest}
 * replaces both, so keep the system's clock and new threads out of anything that decides.
 */
@NullMarked
package io.cubeforest.ingest.consumer;

import org.jspecify.annotations.NullMarked;
