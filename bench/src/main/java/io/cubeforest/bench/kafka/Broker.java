package io.cubeforest.bench.kafka;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.cli.Main;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** {@code cubeforest dev} in a process of its own, so that its garbage pauses nobody else. */
public final class Broker implements AutoCloseable {
    /** One for each core. Event {@code i} of a topic is in partition {@code i % PARTITIONS}. */
    public static final int PARTITIONS = Runtime.getRuntime().availableProcessors();

    private final Scratch scratch = new Scratch();
    private final Jvm process =
            Jvm.start(Main.class, "dev", "--data", scratch.directory(), "--kafka-port", 0, "--registry-port", 0);
    private final KafkaClients clients;
    private final String registryUrl;
    private final int schemaId;

    /** A topic that holds so many events. */
    public record Filled(String topic, int events) {
        long endOffset(int partition) {
            return ((long) events + PARTITIONS - 1 - partition) / PARTITIONS;
        }
    }

    public Broker() throws IOException, InterruptedException {
        List<String> ready = process.awaitReady();
        this.clients = KafkaClients.of(ready.get(ready.indexOf("--bootstrap-server") + 1));
        this.registryUrl = ready.get(ready.indexOf("--registry") + 1);
        this.schemaId = register("sales-value", "AVRO", SaleAvro.SCHEMA.toString());
    }

    /** Returns the id of a schema of any type. */
    public int register(String subject, String type, String schema) throws IOException, InterruptedException {
        ObjectMapper json = new ObjectMapper();
        HttpRequest request = HttpRequest.newBuilder(URI.create(registryUrl + "/subjects/" + subject + "/versions"))
                .POST(HttpRequest.BodyPublishers.ofString(
                        json.writeValueAsString(Map.of("schemaType", type, "schema", schema))))
                .build();
        String answer = HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body();
        return json.readTree(answer).required("id").intValue();
    }

    public static String version() throws IOException {
        Properties properties = new Properties();
        try (InputStream in = Broker.class.getResourceAsStream("/kafka/kafka-version.properties")) {
            properties.load(in);
        }
        return properties.getProperty("version", "unknown");
    }

    public KafkaClients clients() {
        return clients;
    }

    public String registryUrl() {
        return registryUrl;
    }

    public byte[] encode(Sale sale) {
        return SaleAvro.encode(sale, schemaId);
    }

    public void create(String topic) {
        try (TopicAdmin topics = clients.topics()) {
            topics.createIfAbsent(topic, PARTITIONS, Map.of());
        }
    }

    public Filled fill(String topic, List<Sale> sales) {
        return fill(topic, sales.stream().map(this::encode), sales.size());
    }

    public Filled fill(String topic, Stream<byte[]> records, int events) {
        create(topic);
        try (Feed feed = new Feed(this, topic, Duration.ofMillis(100))) {
            records.forEach(feed::send);
        }
        return new Filled(topic, events);
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            process.close();
        }
    }
}
