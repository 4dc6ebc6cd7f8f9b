package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.apicurio.registry.utils.converter.avro.AvroData;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.service.PostgresServer;
import io.cubeforest.store.StoreStatus;
import io.debezium.transforms.ExtractNewRecordState;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A real PostgreSQL, Debezium's connector, Connect's and Apicurio's converters and a real broker feed four stores, whose
 * {@code ingest} is killed again and again. {@code -Drounds=N} makes it longer, and {@code -Dseed=N} another.
 */
@PostgresServer.Required
class DebeziumIT {
    private static final int ROUNDS = Integer.getInteger("rounds", 4);
    private static final long SEED = Long.getLong("seed", 1);
    private static final String CUBE = """
            name: sales
            source: {changes: true, where: "status = 'paid'"%s}
            dimensions:
              - {name: time, type: time, field: sold_at, levels: [month, day]}
              - {name: place, levels: [shop]}
              - {name: product, levels: [sku]}
            """;
    private static final String WITH_EVENTS = """
            keep_events: true
            measures: [{name: amount, scale: 2, aggregates: [sum, min, max]}]
            attributes: [note]
            """;
    private static final String SUMS_ONLY = "measures: [{name: amount, scale: 2}]";

    private enum Format {
        JSON,
        AVRO,
        FLATTENED
    }

    private record Feed(String table, Format format, String topic, String cube) {}

    private final KafkaFixture kafka = KafkaFixture.shared();
    private final Feed keyed = feed(OrdersWorkload.PLAIN, Format.JSON, 3, ", key: id", WITH_EVENTS);
    private final Feed keyless = feed(OrdersWorkload.WHOLE, Format.AVRO, 2, "", SUMS_ONLY);
    private final List<Feed> feeds = List.of(
            keyed,
            keyless,
            feed(OrdersWorkload.PLAIN, Format.AVRO, 1, ", key: $key", WITH_EVENTS),
            feed(OrdersWorkload.FLAT, Format.FLATTENED, 2, ", key: id", WITH_EVENTS));

    private final JsonConverter json = new JsonConverter();
    private final AvroData avro = new AvroData(100);
    private final ExtractNewRecordState<SourceRecord> flatten = new ExtractNewRecordState<>();
    private final Map<org.apache.avro.Schema, Integer> schemaIds = new HashMap<>();
    private final Random random = new Random(SEED);
    private long records;
    private long omissions;

    @TempDir
    private Path directory;

    private Feed feed(String table, Format format, int partitions, String key, String rest) {
        return new Feed(table, format, kafka.newTopic(partitions), CUBE.formatted(key) + rest);
    }

    @AfterEach
    void close() {
        json.close();
        flatten.close();
    }

    @Test
    void everyRollupEqualsTheSameSqlOnTheTable() throws Exception {
        json.configure(Map.of("replace.null.with.default", false), false);
        flatten.configure(Map.of("add.fields", "op"));
        try (PostgresServer postgres = PostgresServer.start();
                Connection database = postgres.connect()) {
            OrdersWorkload orders = new OrdersWorkload(database, SEED);
            orders.change(150);
            try (DebeziumConnector connector = new DebeziumConnector(postgres.port(), database, "first")) {
                forward(connector.drain());
                for (int round = 0; round < ROUNDS; round++) {
                    changeAndKill(orders, connector, feeds.get(round % feeds.size()), round == ROUNDS / 3);
                }
            }
            for (Feed feed : feeds) {
                ingest(feed, feed.topic()).succeeded();
                assertSameAnswers(orders, feed);
            }
            assertThat(omissions).isPositive();
            for (Feed feed : List.of(keyed, keyless)) {
                String proposed = CommandResult.run((Object) kafka.command(feed.topic(), "init"))
                        .succeeded()
                        .out();
                assertThat(proposed).contains("changes: true", "$key");
                assertThat(ingest(new Feed("", feed.format(), feed.topic(), proposed), "proposed-" + feed.topic())
                                .succeeded()
                                .err())
                        .contains(" 0 set aside");
            }

            assertThat(ingest(new Feed("", Format.JSON, keyed.topic(), keyless.cube()), "lacking")
                            .err())
                    .contains("lacks the old row", "source.key", "REPLICA IDENTITY FULL");
            CommandResult.run((Object)
                            kafka.command(keyed.topic(), "rebuild", "--store", directory.resolve(keyed.topic())))
                    .succeeded();
            assertSameAnswers(orders, keyed);

            try (DebeziumConnector again = new DebeziumConnector(postgres.port(), database, "second")) {
                forward(again.drain());
            }
            ingest(keyed, keyed.topic()).succeeded();
            assertSameAnswers(orders, keyed);
            assertThat(ingest(keyless, keyless.topic()).err()).contains("would double the totals");
            assertSameAnswers(orders, keyless);
            System.out.printf(
                    "seed %d: %d records, %d kills, %s rows%n",
                    SEED, records, ROUNDS, orders.answer("SELECT count(*) FROM sales"));
        }
    }

    /** Kills an ingest just after more records have come, once it has committed some. */
    private void changeAndKill(OrdersWorkload orders, DebeziumConnector connector, Feed feed, boolean truncates)
            throws Exception {
        Path store = directory.resolve(feed.topic());
        try (CubeforestProcess ingest = CubeforestProcess.start(command(feed, store), "--batch-size", 40)) {
            orders.change(100);
            if (truncates) {
                orders.truncate();
            }
            orders.change(100);
            List<SourceRecord> changes = connector.drain();
            ingest.awaitReady();
            long before = StoreStatus.progress(store).accepted();
            forward(changes);
            await().atMost(CubeforestProcess.PATIENCE)
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> StoreStatus.progress(store).accepted() > before);
            Thread.sleep(random.nextInt(200));
            assertThat(ingest.handle().isAlive()).as(ingest.err()).isTrue();
            ingest.kill();
        }
    }

    private String[] command(Feed feed, Path store) throws IOException {
        Path cube = Files.writeString(directory.resolve(store.getFileName() + ".yaml"), feed.cube());
        return kafka.command(feed.topic(), "ingest", "--cube", cube, "--store", store);
    }

    private CommandResult ingest(Feed feed, String store) throws IOException {
        return CommandResult.run(command(feed, directory.resolve(store)), "--until-caught-up");
    }

    private void assertSameAnswers(OrdersWorkload orders, Feed feed) throws SQLException {
        Path store = directory.resolve(feed.topic());
        assertThat(StoreStatus.progress(store).rejected())
                .as("dead letters of %s", feed)
                .isZero();
        assertThat(StoreStatus.progress(store).warnings())
                .extracting(FieldNote::warning)
                .isEmpty();
        boolean hasEvents = !feed.equals(keyless);
        List<String> statements = new ArrayList<>(Stream.generate(() -> orders.randomRollup(hasEvents))
                .limit(3L * ROUNDS)
                .toList());
        statements.add(hasEvents ? "SELECT count(note), sum(length(note)) FROM sales" : "SELECT count(*) FROM sales");
        for (String sql : statements) {
            assertThat(CommandResult.run("query", "--store", store, "--format", "csv", sql)
                            .succeeded()
                            .out()
                            .lines()
                            .skip(1))
                    .as("-Dseed=%d, %s: %s", SEED, feed, sql)
                    .containsExactlyElementsOf(orders.answer(sql));
        }
    }

    private void forward(List<SourceRecord> changes) throws Exception {
        List<ProducerRecord<byte[], byte[]>> sent = new ArrayList<>();
        for (SourceRecord change : changes) {
            omissions += String.valueOf(change.value()).contains("__debezium_unavailable_value") ? 1 : 0;
            for (Feed feed : feeds) {
                SourceRecord record = !change.topic().endsWith("." + feed.table())
                        ? null
                        : feed.format() == Format.FLATTENED ? flatten.apply(change) : change;
                if (record != null) {
                    ProducerRecord<byte[], byte[]> converted = new ProducerRecord<>(
                            feed.topic(),
                            convert(feed, record.keySchema(), record.key()),
                            convert(feed, record.valueSchema(), record.value()));
                    record.headers()
                            .forEach(header -> converted
                                    .headers()
                                    .add(
                                            header.key(),
                                            json.fromConnectData(feed.topic(), header.schema(), header.value())));
                    sent.add(converted);
                }
            }
        }
        records += sent.size();
        kafka.send(sent);
    }

    private byte[] convert(Feed feed, Schema schema, Object value) throws Exception {
        if (value == null || feed.format() != Format.AVRO) {
            return value == null ? null : json.fromConnectData(feed.topic(), schema, value);
        }
        org.apache.avro.Schema type = avro.fromConnectSchema(schema);
        if (!schemaIds.containsKey(type)) {
            schemaIds.put(type, kafka.register(kafka.uniqueName("subject"), type.toString()));
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(ByteBuffer.allocate(1 + Integer.BYTES)
                .putInt(1, schemaIds.get(type))
                .array());
        new GenericDatumWriter<>(type)
                .write(avro.fromConnectData(schema, value), EncoderFactory.get().directBinaryEncoder(out, null));
        return out.toByteArray();
    }
}
