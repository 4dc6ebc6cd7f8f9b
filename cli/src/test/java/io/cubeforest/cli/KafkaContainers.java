package io.cubeforest.cli;

import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.kafka.KafkaContainer;

/** Kafka and Confluent's registry, from the Compose stack's images. Testcontainers removes them when the JVM ends. */
record KafkaContainers(String bootstrapServers, String registryUrl) {
    private static final int REGISTRY_PORT = 8081;

    static KafkaContainers start() {
        Network network = Network.newNetwork();
        KafkaContainer kafka = new KafkaContainer(ComposeFile.image("kafka"))
                .withNetwork(network)
                .withListener("kafka:19092") // Where the registry's settings in the stack look for it.
                .withEnv("KAFKA_LOG_RETENTION_MS", "-1")
                .withEnv("KAFKA_LOG_CLEANER_BACKOFF_MS", "200")
                .withStartupTimeout(CubeforestProcess.PATIENCE);
        kafka.start();
        GenericContainer<?> registry = new GenericContainer<>(ComposeFile.image("registry"))
                .withNetwork(network)
                .withNetworkAliases("registry")
                .withEnv(ComposeFile.environment("registry"))
                .withExposedPorts(REGISTRY_PORT)
                .waitingFor(Wait.forHttp("/subjects").withStartupTimeout(CubeforestProcess.PATIENCE));
        registry.start();
        return new KafkaContainers(
                kafka.getBootstrapServers(),
                "http://" + registry.getHost() + ":" + registry.getMappedPort(REGISTRY_PORT));
    }
}
