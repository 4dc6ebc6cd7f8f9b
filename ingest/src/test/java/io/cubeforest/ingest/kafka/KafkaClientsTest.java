package io.cubeforest.ingest.kafka;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KafkaClientsTest {
    private static final Map<String, String> ENVIRONMENT = Map.of("SECRET", "quince jelly");

    @TempDir
    Path directory;

    private String closedPort;

    @BeforeEach
    void findAClosedPort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closedPort = "127.0.0.1:" + socket.getLocalPort();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "enable.auto.commit=TRUE",
                "consumer.isolation.level=read_uncommitted",
                "main.consumer.auto.offset.reset=latest",
                "producer.acks=1",
                "enable.idempotence=false",
                "processing.guarantee=at_least_once",
                "group.id=mine"
            })
    void refusesSettingsThatWouldLoseOrRepeatEvents(String line) {
        assertThatThrownBy(() -> clients(line))
                .isInstanceOf(CubeforestException.class)
                .hasMessageContaining("remove the setting '" + line.substring(0, line.indexOf('=')) + "'");
    }

    @Test
    void fillsInVariablesAndKeepsPrefixedSettingsToTheirClient() throws IOException {
        String text = "\uFEFFacks = all \r\nclient.id=${env:SECRET}\r\nconsumer.client.id=${SECRET}!\r\n";
        Path file = Files.writeString(directory.resolve("saved-on-windows"), text, UTF_16LE);

        KafkaConfigFile config = KafkaConfigFile.read(file, ENVIRONMENT);

        assertThat(config.settings("consumer")).isEqualTo(Map.of("acks", "all", "client.id", "quince jelly!"));
        assertThat(config.settings("producer")).isEqualTo(Map.of("acks", "all", "client.id", "quince jelly"));
    }

    @Test
    void namesAVariableThatIsNotSet() {
        assertThatThrownBy(() -> clients("ssl.key.password=${env:OTHER}"))
                .hasMessageContaining("'ssl.key.password' needs the environment variable OTHER");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "request.timeout.ms=${SECRET}",
                "security.protocol=SASL_PLAINTEXT\nsasl.jaas.config=a.LoginModule required password=${SECRET};",
                "security.protocol=SASL_PLAINTEXT\nsasl.jaas.config=a.LoginModule required password=quince jelly;"
            })
    void keepsSecretsOutOfErrors(String lines) throws IOException {
        KafkaClients clients = clients(lines);

        assertThatThrownBy(clients::admin)
                .hasMessageContaining("the Kafka settings do not work")
                .hasMessageNotContainingAny("quince", "jelly")
                .hasNoCause();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "localhost", "localhost:99999", "localhost:1,", ":9092"})
    void refusesWhatIsNotAnAddress(String servers) {
        assertThatThrownBy(() -> KafkaClients.of(servers)).hasMessageContaining("write host:port");
    }

    @Test
    void saysThatNoBrokerListens() {
        assertThatThrownBy(KafkaClients.of(closedPort)::topics)
                .hasMessageContaining("no Kafka broker answers at " + closedPort);
    }

    private KafkaClients clients(String lines) throws IOException {
        return KafkaClients.of(closedPort, Files.writeString(directory.resolve("settings"), lines), ENVIRONMENT);
    }
}
