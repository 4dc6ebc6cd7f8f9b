package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DevIT {
    @TempDir
    Path data;

    @Test
    void keepsItsTopicsAcrossRestartsAndRefusesASecondBroker() throws Exception {
        Object[] dev = {"dev", "--data", data, "--kafka-port", 0, "--registry-port", 0};
        Topic created;
        try (CubeforestProcess first = CubeforestProcess.start(dev);
                TopicAdmin topics = topics(first)) {
            created = topics.createIfAbsent("sales", 2, Map.of());
            assertThat(CommandResult.run(dev).err()).contains("another broker is running");
            assertThat(first.terminate()).isZero();
            assertThat(first.err()).isEmpty();
        }
        try (CubeforestProcess second = CubeforestProcess.start(dev);
                TopicAdmin topics = topics(second)) {
            assertThat(topics.require("sales")).isEqualTo(created);
        }
    }

    @Test
    void namesAPortThatIsTaken() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CommandResult result = CommandResult.run(
                    "dev", "--data", data, "--kafka-port", taken.getLocalPort(), "--registry-port", 0);

            assertThat(result.exit()).isEqualTo(1);
            assertThat(result.err()).contains("port " + taken.getLocalPort(), "in use");
        }
    }

    private static TopicAdmin topics(CubeforestProcess dev) throws InterruptedException {
        return KafkaClients.of(dev.awaitReady().split(" ", -1)[2]).topics();
    }
}
