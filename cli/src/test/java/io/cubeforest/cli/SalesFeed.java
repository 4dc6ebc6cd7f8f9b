package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** A topic of small sales on the shared broker, and a store to read it into. */
record SalesFeed(String topic, Path cubeFile, Path store) {
    static final String CUBE_YAML = """
            name: sales
            dimensions:
              - {name: time, type: time, field: at, levels: [month, day]}
              - {name: place, levels: [shop]}
            measures:
              - {name: units}
              - {name: amount, aggregates: [sum, max]}
            """;
    static final Cube CUBE = CubeFile.parse(CUBE_YAML, "the tests' cube");
    static final String AVRO_SCHEMA = """
            {"type": "record", "name": "Sale", "fields": [{"name": "at", "type": "long"},
              {"name": "shop", "type": "string"}, {"name": "units", "type": "long"}, {"name": "amount", "type": "long"}]}
            """;

    static SalesFeed create(Path directory, int partitions) throws IOException {
        return of(directory, KafkaFixture.shared().newTopic(partitions));
    }

    static SalesFeed of(Path directory, String topic) throws IOException {
        return new SalesFeed(
                topic, Files.writeString(directory.resolve("cube.yaml"), CUBE_YAML), directory.resolve("store"));
    }

    SalesFeed withStore(String name) {
        return new SalesFeed(topic, cubeFile, store.resolveSibling(name));
    }

    /** Takes the store for a node's directory, and returns its first copy. */
    SalesFeed firstShard() {
        return new SalesFeed(topic, cubeFile, Replica.in(store).get(0).directory());
    }

    static String json(String shop, long amount) {
        return "{\"at\": \"2024-03-%02d\", \"shop\": \"%s\", \"units\": 1, \"amount\": %d}"
                .formatted(1 + amount % 28, shop, amount);
    }

    ProducerRecord<byte[], byte[]> record(int partition, String value) {
        return new ProducerRecord<>(topic, partition, null, value == null ? null : value.getBytes(UTF_8));
    }

    /** Returns one sale of each amount from {@code first} to {@code last}, in a shop named after the partition. */
    List<ProducerRecord<byte[], byte[]>> sales(int partition, int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(amount -> record(partition, json("shop-" + partition, amount)))
                .toList();
    }

    /** Returns a sale of an amount below 64 in Confluent's framing. */
    ProducerRecord<byte[], byte[]> avro(int schemaId, int amount) {
        byte[] fields = {0, 2, 'a', 2, (byte) (amount * 2)};
        return new ProducerRecord<>(
                topic,
                0,
                null,
                ByteBuffer.allocate(10)
                        .put((byte) 0)
                        .putInt(schemaId)
                        .put(fields)
                        .array());
    }

    void send(int partition, int first, int last) throws Exception {
        KafkaFixture.shared().send(sales(partition, first, last));
    }

    /** Sends values to the first partition; null is a tombstone. */
    void sendValues(String... values) throws Exception {
        KafkaFixture.shared()
                .send(Arrays.stream(values).map(value -> record(0, value)).toList());
    }

    /** Does to the first partition what retention does. */
    void expireBefore(long offset) throws Exception {
        KafkaFixture.shared()
                .admin()
                .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset)))
                .all()
                .get();
    }

    /** Returns the command line that ingests the topic, under a group of the topic's name. */
    List<Object> ingest(Object... flags) {
        return List.of(
                KafkaFixture.shared().command(topic, "ingest", "--cube", cubeFile, "--store", store, "--group", topic),
                flags);
    }

    CommandResult catchUp(Object... flags) {
        return CommandResult.run(ingest(flags), "--until-caught-up");
    }

    CommandResult deadLetters(Object... words) {
        return CommandResult.run("dead-letters", KafkaFixture.shared().command(topic, words));
    }

    /** Returns the number of sales and their amount, as in "3,6", for each group of these levels. */
    String totals(String... levels) {
        StringJoiner totals = new StringJoiner(" ");
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.rollUp(new Rollup(Filter.and(), List.of(levels), List.of("amount")), Budget.DEFAULT, groups -> {
                for (int group = 0; group < groups.size(); group++) {
                    totals.add(groups.count(group) + "," + groups.sum(group, 0));
                }
            });
        }
        return totals.toString();
    }

    Progress progress() {
        if (!StoreReader.exists(store)) {
            return Progress.NONE;
        }
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return snapshot.progress();
        }
    }

    long storedOffset(int partition) {
        return progress().position(topic, partition).orElseThrow().nextOffset();
    }

    /** Returns the sum of the offsets that the consumer group has been told. */
    long groupOffsets() throws Exception {
        return KafkaFixture.shared()
                .admin()
                .listConsumerGroupOffsets(topic)
                .partitionsToOffsetAndMetadata()
                .get()
                .values()
                .stream()
                .mapToLong(OffsetAndMetadata::offset)
                .sum();
    }

    void awaitAccepted(long events) {
        eventually(() -> progress().accepted() >= events);
    }

    static void eventually(Callable<Boolean> condition) {
        await().atMost(CubeforestProcess.PATIENCE)
                .pollInterval(Duration.ofMillis(25))
                .dontCatchUncaughtExceptions()
                .until(condition);
    }
}
