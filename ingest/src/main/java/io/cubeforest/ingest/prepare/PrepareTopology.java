package io.cubeforest.ingest.prepare;

import io.cubeforest.ingest.deadletter.DeadLetter;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.state.Stores;

/**
 * Joins before it drops repeats, so that a dead letter has its raw bytes and position, and does not use up its id. The
 * names here become those of internal topics, and must not change.
 */
final class PrepareTopology {
    private static final String BY_ID = "by-id";
    private static final Serde<byte[]> BYTES = Serdes.ByteArray();

    /** The default would stop at a record that has no timestamp. */
    private static final TimestampExtractor TIMESTAMP =
            (record, partitionTime) -> record.timestamp() < 0 ? System.currentTimeMillis() : record.timestamp();

    private PrepareTopology() {}

    /** Returns the name of the internal topic that brings the copies of an event together. */
    static String idTopic(String group) {
        return group + "-" + BY_ID + "-repartition";
    }

    static Topology build(PrepareConfig config, TopologyContext topologyContext, int idPartitions) {
        StreamsBuilder builder = new StreamsBuilder();
        FieldHistories histories = new FieldHistories(config);
        builder.addStateStore(Stores.keyValueStoreBuilder(
                        Stores.persistentKeyValueStore(ProcessedOffsets.STORE), Serdes.String(), Serdes.Long())
                .withCachingEnabled());
        KStream<byte[], PrepareProcessor.Outcome> outcomes = builder.stream(
                        config.input(),
                        Consumed.with(BYTES, BYTES)
                                .withTimestampExtractor(TIMESTAMP)
                                .withOffsetResetPolicy(AutoOffsetReset.none()))
                .process(() -> new PrepareProcessor(config, topologyContext, histories), ProcessedOffsets.STORE);
        outcomes.filter((key, outcome) -> outcome.rejected())
                .mapValues(PrepareProcessor.Outcome::bytes)
                .to(DeadLetter.topicFor(config.input()), Produced.with(BYTES, BYTES));

        KStream<byte[], byte[]> clean =
                outcomes.filterNot((key, outcome) -> outcome.rejected()).mapValues(PrepareProcessor.Outcome::bytes);
        if (!config.id.isEmpty()) {
            builder.addStateStore(Stores.keyValueStoreBuilder(
                    Stores.persistentKeyValueStore(Deduplicator.STORE), Serdes.Bytes(), BYTES));
            clean = clean.repartition(
                            Repartitioned.with(BYTES, BYTES).withName(BY_ID).withNumberOfPartitions(idPartitions))
                    .process(() -> new Deduplicator(config.window), Deduplicator.STORE);
        }
        clean.to(config.output(), Produced.with(BYTES, BYTES));

        // Last, so that adding a table does not renumber the tasks above.
        for (String topic : config.tableTopics()) {
            builder.addGlobalStore(
                    Stores.keyValueStoreBuilder(
                            Stores.persistentKeyValueStore(TableStore.name(topic)), Serdes.String(), BYTES),
                    topic,
                    Consumed.with(BYTES, BYTES).withTimestampExtractor(TIMESTAMP),
                    () -> new TableLoader(config, topic, topologyContext));
        }
        return builder.build();
    }
}
