package io.cubeforest.bench.kafka;

import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.cube.Cube;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Our pipeline, and the consumer that bounds it. Each returns the events a second. */
public final class Consumers {
    /** As {@link Ingest} has them. */
    static final Map<String, Object> FETCH_SETTINGS = Map.of(
            "max.poll.records", 10_000,
            "max.partition.fetch.bytes", 4 << 20,
            "fetch.max.bytes", 16 << 20,
            "receive.buffer.bytes", -1,
            "fetch.max.wait.ms", 100);

    private Consumers() {}

    /** Does what {@code ingest --until-caught-up} does, and then finishes the merges that are due. */
    public static double pipeline(Broker broker, Broker.Filled source, Cube cube, Path store) {
        SchemaSources schemas =
                SchemaSources.of(new RegistryClient(RegistrySettings.of(broker.registryUrl())), List.of());
        Ingest ingest = new Ingest(
                broker.clients(),
                ReadRange.of(source.topic()).untilCaughtUp(),
                new Ingest.Sink(() -> StoreWriter.open(store, cube), stored -> new RecordDecoder(stored, schemas)),
                new IngestSettings(
                        store.getFileName().toString(),
                        IngestSettings.Batching.paced(Batch.bulkCapacity(cube)),
                        ErrorPolicy.DEFAULT,
                        false,
                        true),
                new IngestListener() {});
        long start = System.nanoTime();
        ingest.run();
        try (StoreWriter writer = StoreWriter.open(store)) {
            writer.awaitMerges();
        }
        return source.events() / Timing.secondsSince(start);
    }

    /** Only decodes, and adds up the prices to show that it did. */
    public static double bare(Broker broker, Broker.Filled source, Total expected) {
        try (Consumer<byte[], byte[]> consumer = broker.clients().consumer(FETCH_SETTINGS)) {
            consumer.assign(IntStream.range(0, Broker.PARTITIONS)
                    .mapToObj(partition -> new TopicPartition(source.topic(), partition))
                    .toList());
            consumer.assignment().forEach(partition -> consumer.seek(partition, 0));
            SaleAvro avro = new SaleAvro();
            long count = 0;
            long cents = 0;
            long start = System.nanoTime();
            for (long before = -1; count > before && count < source.events(); ) {
                before = count;
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMinutes(1))) {
                    cents += SaleAvro.cents(avro.decode(record.value()));
                    count++;
                }
            }
            double rate = source.events() / Timing.secondsSince(start);
            Mismatch.check("the bare consumer", "the grand total", expected, new Total(count, cents));
            return rate;
        }
    }
}
