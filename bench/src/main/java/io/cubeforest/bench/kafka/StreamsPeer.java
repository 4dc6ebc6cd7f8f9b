package io.cubeforest.bench.kafka;

import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Truth;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.apache.kafka.streams.state.Stores;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;

/** Kafka Streams, keeping the same roll-ups exactly once. */
public final class StreamsPeer {
    private static final Duration RUN_MAX = Duration.ofMinutes(10);

    /** Gives the state stores large write buffers and a large cache. They have Bloom filters already. */
    public static final class Tuning implements RocksDBConfigSetter {
        private final LRUCache cache = new LRUCache(256L << 20);

        @Override
        public void setConfig(String store, Options options, Map<String, Object> settings) {
            options.setWriteBufferSize(128L << 20)
                    .setMemtablePrefixBloomSizeRatio(0.05)
                    .setMemtableWholeKeyFiltering(true);
            options.setTableFormatConfig(((BlockBasedTableConfig) options.tableFormatConfig()).setBlockCache(cache));
        }

        @Override
        public void close(String store, Options options) {
            cache.close();
        }
    }

    private StreamsPeer() {}

    /** Returns the events a second from the first record to the last commit, once the answers are checked. */
    public static double run(Broker broker, Broker.Filled source, Truth truth)
            throws IOException, InterruptedException, ExecutionException {
        AtomicLong start = new AtomicLong();
        Topology topology = new Topology()
                .addSource(
                        "sales",
                        Serdes.ByteArray().deserializer(),
                        Serdes.ByteArray().deserializer(),
                        source.topic())
                .addProcessor("add", () -> new RollupProcessor(source, start), "sales")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.persistentKeyValueStore(RollupProcessor.STORE),
                                        Serdes.Bytes(),
                                        Serdes.ByteArray())
                                .withCachingEnabled(),
                        "add");
        String group = "streams-" + source.topic();
        try (Scratch state = new Scratch();
                Admin admin = broker.clients().admin();
                KafkaStreams streams = new KafkaStreams(topology, settings(broker, group, state.directory()))) {
            CompletableFuture<Void> failure = new CompletableFuture<>();
            streams.setUncaughtExceptionHandler(e -> {
                failure.completeExceptionally(e);
                return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
            });
            streams.start();
            long launch = System.nanoTime();
            while (start.get() == 0 || committed(admin, group) < source.events()) {
                if (failure.isDone() || System.nanoTime() - launch > RUN_MAX.toNanos()) {
                    failure.getNow(null);
                    throw new IllegalStateException("Kafka Streams did not finish in " + RUN_MAX);
                }
                Thread.sleep(100);
            }
            double rate = source.events() / Timing.secondsSince(start.get());
            check(streams, truth);
            return rate;
        }
    }

    private static long committed(Admin admin, String group) throws InterruptedException, ExecutionException {
        return admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get().values().stream()
                .mapToLong(offset -> offset == null ? 0 : offset.offset())
                .sum();
    }

    private static void check(KafkaStreams streams, Truth truth) {
        StoreQueryParameters<ReadOnlyKeyValueStore<Bytes, byte[]>> all =
                StoreQueryParameters.fromNameAndType(RollupProcessor.STORE, QueryableStoreTypes.keyValueStore());
        List<ReadOnlyKeyValueStore<Bytes, byte[]>> stores = IntStream.range(0, Broker.PARTITIONS)
                .mapToObj(partition -> streams.store(all.enableStaleStores().withPartition(partition)))
                .toList();
        truth.check(
                "Kafka Streams",
                point -> stores.stream()
                        .map(store -> RollupProcessor.total(store.get(RollupProcessor.key(point))))
                        .reduce(Total.NONE, Total::plus));
    }

    private static Properties settings(Broker broker, String group, Path state) {
        Properties settings = new Properties();
        settings.putAll(broker.clients().settings());
        Consumers.FETCH_SETTINGS.forEach((name, value) -> settings.put("consumer." + name, value));
        settings.put("application.id", group);
        settings.put("state.dir", state.toString());
        settings.put("processing.guarantee", "exactly_once_v2");
        settings.put("num.stream.threads", Broker.PARTITIONS);
        settings.put("commit.interval.ms", 10_000);
        settings.put("statestore.cache.max.bytes", 128L << 20);
        settings.put("rocksdb.config.setter", Tuning.class);
        settings.put("producer.transaction.timeout.ms", 300_000);
        settings.put("producer.batch.size", 512 << 10);
        settings.put("producer.linger.ms", 100);
        settings.put("metric.reporters", "");
        settings.put("enable.metrics.push", false);
        return settings;
    }
}
