package io.cubeforest.cli;

import io.cubeforest.ingest.kafka.KafkaClients;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that reach a topic. */
final class KafkaOptions {
    @Option(
            names = "--bootstrap-server",
            required = true,
            paramLabel = "HOST:PORT",
            description = "Kafka brokers, separated by commas.")
    private String bootstrapServers = "";

    @Option(names = "--topic", required = true, paramLabel = "TOPIC", description = "The topic of events.")
    private String topic = "";

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            description = "Kafka client properties, such as TLS and SASL. $${env:NAME} reads the environment.")
    private @Nullable Path configFile;

    KafkaClients clients() {
        return configFile == null
                ? KafkaClients.of(bootstrapServers)
                : KafkaClients.of(bootstrapServers, configFile, System.getenv());
    }

    String topic() {
        return topic;
    }
}
