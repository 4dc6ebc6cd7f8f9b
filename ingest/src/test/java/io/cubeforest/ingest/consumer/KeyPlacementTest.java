package io.cubeforest.ingest.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded versions of orders go to three shards, whose stores together must equal a map of the versions that they took. */
class KeyPlacementTest {
    private static final int SHARDS = 3;
    private static final int PARTITIONS = 6;
    private static final int RECORDS = 400;
    private static final int SEEDS = Integer.getInteger("seeds", 2);

    /** The record at some step of a feed. */
    private record Version(int step, int id, int customer) {
        boolean isLate() {
            return step >= RECORDS / 2;
        }
    }

    /** How a topic is written, and what its shards say of that. */
    @SuppressWarnings("ImmutableEnumChecker")
    enum Feed {
        JAVA("id", v -> "{\"id\":" + v.id() + "}", (v, key) -> murmur2(key, PARTITIONS), ""),
        WHOLE_KEY("$key", v -> "order-" + v.id(), (v, key) -> murmur2(key, PARTITIONS), ""),
        PART_OF_KEY("$topic, id", v -> "" + v.id(), (v, key) -> crc32(key), ""),
        BY_HAND("id", v -> "" + v.id(), (v, key) -> v.id() % PARTITIONS, ""),
        DECLARED("$partition, id", v -> "" + v.id(), (v, key) -> v.id() / 7 % PARTITIONS, ""),
        UNDECLARED("id", v -> "" + v.id(), (v, key) -> v.id() / 7 % PARTITIONS, "no usual partitioner"),
        NO_KAFKA_KEY("id", v -> null, (v, key) -> v.step() % PARTITIONS, "no Kafka key"),
        BY_CUSTOMER("id", v -> "" + v.customer(), (v, key) -> murmur2(key, PARTITIONS), "no part of the cube's key"),
        MORE_PARTITIONS(
                "id", v -> "" + v.id(), (v, key) -> murmur2(key, v.isLate() ? PARTITIONS : 4), "have been added"),
        TWO_PRODUCERS(
                "id",
                v -> "" + v.id(),
                (v, key) -> v.isLate() ? crc32(key) : murmur2(key, PARTITIONS),
                "producers differ"),
        NEW_FORMAT(
                "id",
                v -> (v.isLate() ? "{\"schema\":{\"type\":\"struct\"},\"payload\":{\"id\":%d}}" : "{\"id\":%d}")
                        .formatted(v.id()),
                (v, key) -> murmur2(key, PARTITIONS),
                "another format");

        final String cubeKey;
        final Function<Version, String> kafkaKey;
        final BiFunction<Version, byte[], Integer> partition;
        final String refusal;

        Feed(
                String cubeKey,
                Function<Version, String> kafkaKey,
                BiFunction<Version, byte[], Integer> partition,
                String refusal) {
            this.cubeKey = cubeKey;
            this.kafkaKey = kafkaKey;
            this.partition = partition;
            this.refusal = refusal;
        }
    }

    @TempDir
    private Path directory;

    private static int murmur2(byte[] key, int partitions) {
        return BuiltInPartitioner.partitionForKey(key, partitions);
    }

    private static int crc32(byte[] key) {
        return (int) (Partitioner.CRC32.hash(key) % PARTITIONS);
    }

    @ParameterizedTest
    @EnumSource
    void everyOrderCountsOnceOrItsShardStops(Feed feed) {
        Cube cube = CubeFile.parse(
                "{name: s, keep_events: true, source: {key: [%s]}, dimensions: [{name: d, levels: [id]}], measures: [{name: amount}]}"
                        .formatted(feed.cubeKey),
                "test");
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            List<Shard> shards = new ArrayList<>();
            for (int number = 0; number < SHARDS; number++) {
                shards.add(new Shard(cube, number, directory.resolve(seed + "-" + number)));
            }
            Map<Integer, Integer> model = new HashMap<>();
            for (int step = 0; step < RECORDS; step++) {
                Version version = new Version(step, random.nextInt(60), 100 + random.nextInt(20));
                byte[] key = bytes(feed.kafkaKey.apply(version));
                int partition = feed.partition.apply(version, key);
                boolean deletes = feed.refusal.isEmpty() && random.nextInt(5) == 0;
                byte[] value = deletes ? null : bytes("{\"id\":%d,\"amount\":%d}".formatted(version.id(), step));
                if (shards.get(partition % SHARDS).takes(new ConsumerRecord<>("t", partition, step, key, value))) {
                    model.compute(version.id(), (id, old) -> deletes ? null : version.step());
                }
                if (step == RECORDS / 2 - 1) {
                    shards.forEach(Shard::restart);
                }
            }

            List<String> stored = new ArrayList<>();
            shards.forEach(shard -> shard.finish(stored));
            assertThat(stored)
                    .as("seed %d", seed)
                    .containsExactlyInAnyOrderElementsOf(
                            model.entrySet().stream().map(Object::toString).toList());
            for (Shard shard : shards) {
                assertThat(shard.refusal).as("seed %d", seed).contains(feed.refusal);
                assertThat(shard.refusal.isEmpty()).isEqualTo(feed.refusal.isEmpty());
            }
        }
    }

    /** The partitions are those to which kcat 1.7.1 sent these keys, of 7, by default and with {@code partitioner=fnv1a}. */
    @ParameterizedTest
    @CsvSource({"7, 4, 6", "42, 3, 5", "order-1042, 1, 3", "C-9, 6, 5"})
    void knowsLibrdkafkasPartitioners(String key, int crc32, int fnv1a) {
        assertThat(Partitioner.CRC32.sends(bytes(key), crc32, 7)).isTrue();
        assertThat(Partitioner.FNV1A.sends(bytes(key), fnv1a, 7)).isTrue();
    }

    private static byte[] bytes(String text) {
        return text == null ? null : text.getBytes(UTF_8);
    }

    private static final class Shard {
        private final Path directory;
        private final StoreWriter store;
        private BatchAccumulator batch;
        private String refusal = "";

        Shard(Cube cube, int number, Path directory) {
            this.directory = directory;
            this.store = StoreWriter.open(directory, cube);
            open(Progress.NONE.withPositions(
                    List.of(new Position("t", "id", number, 0, -1), new Position("t", "id", number + SHARDS, 0, -1))));
        }

        private void open(Progress progress) {
            batch = new BatchAccumulator(
                    List.of(new Topic("t", "id", PARTITIONS)),
                    store.cube(),
                    new RecordDecoder(store.cube(), SchemaSources.NONE),
                    List.of(),
                    RECORDS,
                    progress,
                    Scheduler.SYSTEM);
        }

        boolean takes(ConsumerRecord<byte[], byte[]> record) {
            try {
                if (refusal.isEmpty()) {
                    batch.add(record);
                }
            } catch (UnappliedChangeException e) {
                refusal = e.getMessage();
            }
            return refusal.isEmpty();
        }

        void restart() {
            MicroBatch sealed = batch.seal(0);
            assertThat(sealed.letters()).isEmpty();
            if (!sealed.events().isEmpty()) {
                store.append(sealed.events());
            }
            store.commit(sealed.progress());
            open(store.progress());
        }

        void finish(List<String> rows) {
            restart();
            store.close();
            try (StoreReader reader = StoreReader.open(directory);
                    Snapshot snapshot = reader.snapshot()) {
                snapshot.rollUp(new Rollup(Filter.ALL, List.of("id"), List.of("amount")), Budget.DEFAULT, groups -> {
                    for (int group = 0; group < groups.size(); group++) {
                        rows.add(groups.value(group, 0) + "=" + groups.sum(group, 0));
                    }
                });
            }
        }
    }
}
