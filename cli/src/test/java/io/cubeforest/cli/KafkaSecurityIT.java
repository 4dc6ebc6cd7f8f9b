package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.dev.DevBroker;
import io.cubeforest.ingest.kafka.KafkaClients;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaSecurityIT {
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final String PASSWORD = "tea\"and\\jam$1";

    @TempDir
    Path directory;

    @Test
    void logsInWithAPasswordFromTheEnvironmentAndNeverShowsIt() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "sales");
        Path settings = Files.writeString(directory.resolve("kafka.properties"), """
                security.protocol=SASL_PLAINTEXT
                sasl.mechanism=PLAIN
                sasl.jaas.config=%s username="shop" password="${env:KAFKA_PASSWORD}";
                """.formatted(LOGIN));
        Map<String, String> sasl = Map.of(
                "listener.security.protocol.map", "PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "inter.broker.listener.name", "PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "listener.name.plaintext.plain.sasl.jaas.config",
                        LOGIN + "username=b password=b user_b=b user_shop='tea\"and\\\\jam$1';");
        try (DevBroker broker = DevBroker.start(directory.resolve("broker"), 0, sasl)) {
            try (Producer<byte[], byte[]> producer = KafkaClients.of(
                            broker.bootstrapServers(), settings, Map.of("KAFKA_PASSWORD", PASSWORD))
                    .producer(Map.of())) {
                KafkaFixture.send(producer, feed.sales(0, 1, 3));
                producer.send(feed.record(0, "{")).get();
            }
            List<Object> ingest = List.of(
                    List.of("ingest", "--cube", feed.cubeFile(), "--store", feed.store(), "--until-caught-up"),
                    List.of("--bootstrap-server", broker.bootstrapServers(), "--topic", "sales"),
                    List.of("--kafka-config", settings));

            try (CubeforestProcess wrong = withPassword("marmalade", ingest)) {
                assertThat(wrong.awaitExit()).isEqualTo(2);
                assertThat(wrong.err()).contains("Authentication failed").doesNotContain("marmalade");
            }
            try (CubeforestProcess right = withPassword(PASSWORD, ingest)) {
                assertThat(right.awaitExit()).as(right.err()).isZero();
                assertThat(right.err()).contains("3 counted, 1 set aside").doesNotContain("jam");
            }
        }
    }

    private static CubeforestProcess withPassword(String password, List<Object> command) throws Exception {
        return CubeforestProcess.builder()
                .environment("KAFKA_PASSWORD", password)
                .start(command);
    }
}
