package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cli.dev.DevRegistry;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class DeadLettersIT {
    private static final String CUT_OFF = "{\"at\": \"2024-03-01\", \"shop\": \"\u001b[2J";

    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @Test
    void setsBadRecordsAsideWholeAndCountsTheGoodOnesInEveryTree() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        String noSuchDay = SalesFeed.json("b", 100).replaceFirst("03-\\d\\d", "02-30");
        String textAmount = SalesFeed.json("b", 200).replace(": 200}", ": \"lots\"}");
        ProducerRecord<byte[], byte[]> keyed =
                new ProducerRecord<>(feed.topic(), "key".getBytes(UTF_8), CUT_OFF.getBytes(UTF_8));
        keyed.headers().add("trace", new byte[] {7}).add("cubeforest.reason", null);
        feed.sendValues(SalesFeed.json("a", 1));
        kafka.send(List.of(keyed));
        feed.sendValues(noSuchDay, SalesFeed.json("a", 2), textAmount, SalesFeed.json("a", 4));

        assertThat(feed.catchUp().succeeded().err()).contains("3 counted, 3 set aside");

        assertThat(feed.totals()).isEqualTo("3,7");
        assertThat(List.of(feed.totals("shop"), feed.totals("month"), feed.totals("month", "shop")))
                .containsOnly("3,7");
        assertThat(feed.progress().rejected()).isEqualTo(3);
        List<ConsumerRecord<byte[], byte[]>> letters = kafka.readAll(feed.topic() + ".dead-letters");
        assertThat(letters)
                .extracting(letter -> new String(letter.value(), UTF_8))
                .containsExactly(CUT_OFF, noSuchDay, textAmount);
        assertThat(letters).extracting(letter -> header(letter, "offset")).containsExactly("1", "2", "4");
        assertThat(header(letters.get(1), "reason")).contains("2024-02-30");
        assertThat(header(letters.get(2), "reason")).contains("amount", "lots");
        assertThat(letters.get(0).key()).asString(UTF_8).isEqualTo("key");
        assertThat(feed.deadLetters("list").out())
                .contains("partition 0, offset 4: ")
                .doesNotContain("\u001b");
        JsonNode listed = new ObjectMapper()
                .readTree(feed.deadLetters("list", "--format", "json", "--limit", 1)
                        .out());
        assertThat(listed.get("value").binaryValue()).isEqualTo(keyed.value());
        assertThat(listed.get("headers").findValuesAsText("key")).containsExactly("trace", "cubeforest.reason");

        // Sent again unmended, they come back, and do not stop ingest.
        assertThat(feed.deadLetters("resend").succeeded().out()).contains("sent 3");
        feed.catchUp("--max-rejects", 0).succeeded();
        assertThat(feed.deadLetters("list").out())
                .contains("offset 6", "offset 8")
                .doesNotContain("offset 4");
        assertThat(kafka.readAll(feed.topic()).get(6).headers())
                .extracting(Header::key)
                .containsExactly("trace", "cubeforest.reason", "cubeforest.origin", "cubeforest.origin.timestamp");
        assertThat(feed.totals()).isEqualTo("3,7");
    }

    @Test
    void countsAResentEventOnceInEveryStoreHoweverOftenItIsSent() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        SalesFeed repeater = feed.withStore("repeater");
        try (DevRegistry registry = DevRegistry.start(directory.resolve("registry"), 0)) {
            kafka.send(List.of(feed.sales(0, 1, 1).get(0), feed.avro(1, 10), feed.avro(1, 20)));
            catchUp(feed, registry);
            catchUp(repeater, registry); // Repeats the letters, as a crash before the commit does.
            assertThat(kafka.readAll(feed.topic() + ".dead-letters")).hasSize(4);
            assertThat(feed.totals()).isEqualTo("1,1");

            register(registry);
            SalesFeed hasOriginals = feed.withStore("has-originals");
            catchUp(hasOriginals, registry);
            assertThat(feed.deadLetters("resend").succeeded().out()).contains("sent 2");
            assertThat(feed.deadLetters("resend").succeeded().out()).contains("sent 0");
            assertThat(feed.deadLetters("list").out()).isEmpty();
            catchUp(feed, registry);
            // What a resend that is killed before it has marked its place leads to.
            assertThat(feed.deadLetters("resend", "--all").succeeded().out()).contains("sent 2");

            for (SalesFeed store : List.of(feed, repeater, hasOriginals, feed.withStore("replayed"))) {
                catchUp(store, registry);
                assertThat(store.totals()).as("%s", store.store()).isEqualTo("3,31");
            }
            feed.expireBefore(3);
            SalesFeed hasOnlyCopies = feed.withStore("has-only-copies");
            catchUp(hasOnlyCopies, registry);
            assertThat(hasOnlyCopies.totals()).isEqualTo("2,30");
        }
    }

    @Test
    void doesNotCommitPastALetterThatKafkaRefuses() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        Path settings = Files.writeString(directory.resolve("kafka.properties"), "producer.max.request.size=100");
        feed.sendValues(SalesFeed.json("a", 1), CUT_OFF);

        CommandResult refused = feed.catchUp("--kafka-config", settings);

        assertThat(refused.err()).contains("cannot write dead letters");
        assertThat(feed.storedOffset(0)).isZero();
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("1,1");
        assertThat(kafka.readAll(feed.topic() + ".dead-letters")).hasSize(1);
    }

    @Test
    void keepsARecordAsLargeAsItsTopicAllows() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.newTopic(1, Map.of("max.message.bytes", "2000100")));
        byte[] noise = new byte[2_000_000];
        new Random(1).nextBytes(noise);
        feed.send(0, 1, 1);
        try (Producer<byte[], byte[]> producer = kafka.clients().producer(Map.of("max.request.size", 3_000_000))) {
            producer.send(new ProducerRecord<>(feed.topic(), noise)).get();
        }

        feed.catchUp().succeeded();

        assertThat(kafka.readAll(feed.topic() + ".dead-letters").get(0).value()).isEqualTo(noise);
    }

    @Test
    void stopsBeforeCommittingWhenEveryRecordFails() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 3);
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML.replace("field: at", "field: sold_at"));

        CommandResult few = feed.catchUp();
        assertThat(few.exit()).isEqualTo(2);
        assertThat(few.err()).contains("3 records in a row", "partition 0, offset 0", "sold_at", "--max-rejects");
        feed.send(0, 4, 20);
        assertThat(CommandResult.run(feed.ingest()).err()).contains("records in a row");
        assertThat(feed.storedOffset(0)).isZero();
        assertThat(feed.deadLetters("list").out()).isEmpty();

        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML);
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("20,210");
    }

    @Test
    void commitsTheGoodRecordsBeforeTooManyBadOnesAndPassesThemWhenTold() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.sendValues(CUT_OFF, SalesFeed.json("a", 1), CUT_OFF, null);
        kafka.send(Collections.nCopies(1000, feed.record(0, CUT_OFF)));
        feed.sendValues(SalesFeed.json("a", 2));

        assertThat(feed.catchUp().err()).contains("1001 records in a row", "offset 2");
        assertThat(feed.totals()).isEqualTo("1,1");
        assertThat(feed.storedOffset(0)).isEqualTo(2);
        assertThat(feed.progress().tombstones()).isZero();

        feed.catchUp("--max-rejects", 1001).succeeded();
        assertThat(feed.totals()).isEqualTo("2,3");
        assertThat(feed.progress().rejected()).isEqualTo(1002);
        assertThat(kafka.readAll(feed.topic() + ".dead-letters")).hasSize(1002);
    }

    @Test
    void waitsForARegistryThatIsAwayInsteadOfSettingRecordsAside() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        DevRegistry away = DevRegistry.start(directory.resolve("registry"), 0);
        int id = register(away);
        int port = away.port();
        List<Object> command = ingest(feed, away);
        away.close();
        kafka.send(List.of(feed.sales(0, 1, 1).get(0), feed.avro(id, 10), feed.avro(id, 20)));

        try (CubeforestProcess ingest = CubeforestProcess.start(command)) {
            ingest.awaitOutput("waiting, with nothing lost");
            assertThat(feed.totals()).isEqualTo("1,1");
            try (DevRegistry back = DevRegistry.start(directory.resolve("registry"), port)) {
                assertThat(ingest.awaitExit()).isZero();
            }
        }
        assertThat(feed.totals()).isEqualTo("3,31");
        assertThat(feed.progress().rejected()).isZero();
    }

    private static int register(DevRegistry registry) {
        return new RegistryClient(RegistrySettings.of(registry.url())).register("sales", SalesFeed.AVRO_SCHEMA);
    }

    private void catchUp(SalesFeed feed, DevRegistry registry) {
        CommandResult.run(ingest(feed, registry)).succeeded();
    }

    private List<Object> ingest(SalesFeed feed, DevRegistry registry) {
        return List.of(
                List.of("ingest", "--cube", feed.cubeFile(), "--store", feed.store(), "--until-caught-up"),
                List.of("--bootstrap-server", kafka.bootstrapServers(), "--topic", feed.topic()),
                List.of("--registry", registry.url()));
    }

    private static String header(ConsumerRecord<byte[], byte[]> letter, String name) {
        return new String(letter.headers().lastHeader("cubeforest." + name).value(), UTF_8);
    }
}
