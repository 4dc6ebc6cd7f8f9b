package io.cubeforest.ingest.prepare;

import io.cubeforest.formats.decode.SchemaSources;
import java.util.function.ObjLongConsumer;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;
import org.apache.kafka.common.TopicPartition;

/**
 * What the topology needs from outside Kafka Streams.
 *
 * @param registrar gives the id of a schema of the output
 * @param rowApplied is told of each record of a table, once it is in the store
 * @param awaitTables returns when the tables are at least as new as the event at this position
 */
record TopologyContext(
        String inputTopicId,
        SchemaSources sources,
        ToIntFunction<Schema> registrar,
        RetryPolicy retries,
        ObjLongConsumer<TopicPartition> rowApplied,
        ObjLongConsumer<TopicPartition> awaitTables) {}
