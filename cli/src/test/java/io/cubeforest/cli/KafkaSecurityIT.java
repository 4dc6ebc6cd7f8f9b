package io.cubeforest.cli;

import static io.cubeforest.cli.SalesFeed.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.dev.DevBroker;
import io.cubeforest.cli.dev.Ports;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One broker with a listener for SASL over TLS and one for client certificates. Only the test uses its plain one. */
@Timeout(300)
class KafkaSecurityIT {
    private static final String PASSWORD = "tea\"and\\jam$1";
    /** The password as a JAAS string in a properties file. */
    private static final String ESCAPED = PASSWORD.replace("\\", "\\".repeat(4)).replace("\"", "\\\\\"");

    private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule required";
    private static final String SCRAM = "org.apache.kafka.common.security.scram.ScramLoginModule required";

    private static DevBroker broker;
    private static KafkaClients plain;
    private static TestCertificate server;
    private static TestCertificate client;
    private static String sasl;
    private static String mutual;

    @TempDir
    Path directory;

    @BeforeAll
    static void start(@TempDir Path home) throws Exception {
        server = TestCertificate.create(home);
        client = TestCertificate.create(home);
        List<Integer> ports = Stream.generate(Ports::free).distinct().limit(4).toList();
        List<String> at =
                ports.stream().map(port -> Ports.LOOPBACK + ":" + port).toList();
        sasl = at.get(1);
        mutual = at.get(2);
        Map<String, String> settings = new HashMap<>();
        settings.put("listeners", "PLAINTEXT://%s,SASL_SSL://%s,SSL://%s,CONTROLLER://%s".formatted(at.toArray()));
        settings.put(
                "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL,CONTROLLER:PLAINTEXT");
        settings.put("controller.quorum.voters", "1@" + at.get(3));
        settings.put("ssl.keystore.type", "PEM");
        settings.put("ssl.keystore.key", Files.readString(server.key()));
        settings.put("ssl.keystore.certificate.chain", Files.readString(server.certificate()));
        settings.put("ssl.truststore.type", "PEM");
        settings.put("ssl.truststore.location", client.certificate().toString());
        settings.put("listener.name.ssl.ssl.client.auth", "required");
        settings.put("sasl.enabled.mechanisms", "PLAIN,SCRAM-SHA-512");
        settings.put("listener.name.sasl_ssl.plain.sasl.jaas.config", PLAIN + " user_shop='tea\"and\\\\jam$1';");
        settings.put("listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config", SCRAM + ";");
        broker = DevBroker.start(home.resolve("broker"), ports.get(0), settings);
        plain = KafkaClients.of(broker.bootstrapServers());
        try (Admin admin = plain.admin()) {
            ScramCredentialInfo scram = new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096);
            admin.alterUserScramCredentials(List.of(new UserScramCredentialUpsertion("shop", scram, PASSWORD)))
                    .all()
                    .get();
        }
        // The broker hears of the user before it hears of this topic.
        try (TopicAdmin topics = plain.topics()) {
            topics.createIfAbsent("stores", 1, Map.of("cleanup.policy", "compact"));
        }
    }

    @AfterAll
    static void stop() {
        broker.close();
    }

    @Test
    void publishesIngestsResendsAndRebuildsWithScramOverTls() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "sales");
        List<Object> kafka = flags(sasl, scram(server), feed);

        run(publish(feed), kafka).succeeded();
        try (Producer<byte[], byte[]> producer = plain.producer(Map.of())) {
            producer.send(feed.record(0, "{")).get();
        }
        assertThat(run(ingest(feed), kafka).succeeded().err()).contains("2 counted, 1 set aside");
        assertThat(run("dead-letters", "list", "--format", "json", kafka)
                        .succeeded()
                        .out())
                .hasLineCount(1);
        run("dead-letters", "resend", kafka).succeeded();
        assertThat(run("status", "--store", feed.store(), "--format", "json", kafka)
                        .succeeded()
                        .out())
                .contains("\"lag\":1,\"lag_source\":\"kafka\"");
        run("rebuild", "--store", feed.store(), kafka).succeeded();
        assertThat(feed.totals()).isEqualTo("2,3");

        SalesFeed node = feed.withStore("node");
        run(ingest(node), "--shards", 1, "--group", "nodes", kafka).succeeded();
        assertThat(node.firstShard().totals()).isEqualTo("2,3");
    }

    @Test
    void preparesWithAPasswordFromTheEnvironmentAndIngestsWithPlain() throws Exception {
        SalesFeed raw = SalesFeed.of(directory, "raw");
        SalesFeed clean = SalesFeed.of(directory, "clean");
        String settings = login("PLAIN", PLAIN, ESCAPED, server);
        try (Producer<byte[], byte[]> producer = plain.producer(Map.of())) {
            KafkaFixture.send(producer, raw.sales(0, 1, 3));
            KafkaFixture.send(
                    producer,
                    List.of(
                            raw.sales(0, 3, 3).get(0),
                            raw.record(0, "{"),
                            new ProducerRecord<>(
                                    "stores", new byte[1], "{\"units\": 1, \"shop\": \"north\"}".getBytes(UTF_8))));
        }

        try (CubeforestProcess prepare = CubeforestProcess.builder()
                .environment("KAFKA_PASSWORD", PASSWORD)
                .start(prepare(), flags(sasl, login("SCRAM-SHA-512", SCRAM, "${env:KAFKA_PASSWORD}", server), raw))) {
            prepare.awaitReady();
            List<Object> kafka = flags(sasl, settings, clean);
            eventually(() -> {
                assertThat(prepare.handle().isAlive()).as(prepare.err()).isTrue();
                run(ingest(clean), kafka).succeeded();
                return clean.progress().accepted() >= 3;
            });
            List<Object> rawKafka = flags(sasl, settings, raw);
            eventually(() -> run("dead-letters", "list", "--format", "json", rawKafka)
                            .succeeded()
                            .out()
                            .lines()
                            .count()
                    == 1);
            assertThat(prepare.terminate()).as(prepare.err()).isZero();
            assertThat(prepare.err()).doesNotContain("jam");
        }
        assertThat(clean.totals()).isEqualTo("3,6");
    }

    @Test
    void showsAClientCertificate() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "mutual");
        Path keys = Files.writeString(
                directory.resolve("client.pem"),
                Files.readString(client.key()) + Files.readString(client.certificate()));
        String tls = "security.protocol=SSL\n" + trusting(server);
        List<Object> kafka = flags(mutual, tls + "ssl.keystore.type=PEM\nssl.keystore.location=" + keys, feed);

        run(publish(feed), kafka).succeeded();
        run(ingest(feed), kafka).succeeded();

        assertThat(feed.totals()).isEqualTo("2,3");
        assertRefused(run(ingest(feed), flags(mutual, tls, feed)), "ssl.keystore");
    }

    @Test
    void everyCommandNamesAWrongPasswordAndAnUntrustedCertificate() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "refused");
        for (List<Object> command :
                List.of(ingest(feed), publish(feed), prepare(), List.<Object>of("dead-letters", "list"))) {
            assertRefused(
                    run(command, flags(sasl, login("SCRAM-SHA-512", SCRAM, "marmalade", server), feed)),
                    "Authentication failed",
                    "credentials");
            assertRefused(
                    run(command, flags(sasl, scram(client), feed)),
                    "certificate is not trusted",
                    "ssl.truststore.location");
        }
    }

    @Test
    void namesOtherMistakesInTheSettings() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "mistaken");
        String byName = sasl.replace(Ports.LOOPBACK, "localhost");

        assertRefused(run(ingest(feed), flags(byName, scram(server), feed)), "does not name the host");
        assertRefused(
                run(ingest(feed), flags(sasl, login("SCRAM-SHA-256", SCRAM, ESCAPED, server), feed)), "SCRAM-SHA-512");
        assertRefused(
                run(ingest(feed), flags(sasl, scram(server) + "ssl.truststore.location=none.pem", feed)), "none.pem");
    }

    private static String scram(TestCertificate trusted) {
        return login("SCRAM-SHA-512", SCRAM, ESCAPED, trusted);
    }

    private static String login(String mechanism, String module, String password, TestCertificate trusted) {
        return """
                security.protocol=SASL_SSL
                sasl.mechanism=%s
                sasl.jaas.config=%s \\
                    username="shop" password="%s";
                """.formatted(mechanism, module, password) + trusting(trusted);
    }

    private static String trusting(TestCertificate trusted) {
        return "ssl.truststore.type=PEM\nssl.truststore.location=" + trusted.certificate() + "\n";
    }

    private List<Object> flags(String address, String settings, SalesFeed feed) throws IOException {
        Path file = Files.writeString(Files.createTempFile(directory, "kafka", ".properties"), settings);
        return List.of(
                "--bootstrap-server",
                address,
                "--topic",
                feed.topic(),
                "--kafka-config",
                file,
                "--registry",
                KafkaFixture.shared().registryUrl());
    }

    private static List<Object> ingest(SalesFeed feed) {
        return List.of("ingest", "--cube", feed.cubeFile(), "--store", feed.store(), "--until-caught-up");
    }

    private List<Object> publish(SalesFeed feed) throws IOException {
        Path sales = Files.writeString(
                directory.resolve("sales.jsonl"), SalesFeed.json("a", 1) + "\n" + SalesFeed.json("b", 2));
        return List.of("publish", "--cube", feed.cubeFile(), sales);
    }

    private List<Object> prepare() throws IOException {
        Path config = Files.writeString(directory.resolve("prepare.yaml"), """
                cube: cube.yaml
                output: clean
                deduplicate: {id: amount}
                tables: [{topic: stores, on: units, fields: [shop]}]
                """);
        return List.of("prepare", "--config", config, "--state-dir", directory.resolve("state"));
    }

    private static CommandResult run(Object... words) {
        CommandResult result = CommandResult.run(words);
        assertThat(result.out() + result.err()).doesNotContain("jam", "marmalade");
        return result;
    }

    private static void assertRefused(CommandResult result, String... parts) {
        assertThat(result.err()).contains(parts);
        assertThat(result.exit()).isEqualTo(2);
    }
}
