package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cli.dev.DevBroker;
import io.cubeforest.cli.dev.DevRegistry;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** One real broker and registry for all integration tests in the JVM. Tests keep apart by using their own topics. */
public final class KafkaFixture {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static KafkaFixture shared;

    private final AtomicInteger names = new AtomicInteger();
    private final String bootstrapServers;
    private final String registryUrl;
    private final TopicAdmin topics;
    private final Admin admin;
    private final Producer<byte[], byte[]> producer;

    private KafkaFixture(String bootstrapServers, String registryUrl) {
        this.bootstrapServers = bootstrapServers;
        this.registryUrl = registryUrl;
        this.topics = clients().topics();
        this.admin = clients().admin();
        this.producer = clients().producer(Map.of("retry.backoff.ms", 20));
    }

    /** Starts the broker and registry on first use, under -Pcontainers in containers. They stop when the JVM does. */
    public static synchronized KafkaFixture shared() {
        if (shared == null && Boolean.getBoolean("cubeforest.containers")) {
            KafkaContainers containers = KafkaContainers.start();
            shared = new KafkaFixture(containers.bootstrapServers(), containers.registryUrl());
        } else if (shared == null) {
            try {
                shared = embedded(Files.createTempDirectory("cubeforest-kafka"));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return shared;
    }

    private static KafkaFixture embedded(Path directory) {
        DevRegistry registry = DevRegistry.start(directory.resolve("registry"), 0);
        DevBroker broker = DevBroker.start(directory.resolve("kafka"), 0, Map.of("log.cleaner.backoff.ms", "200"));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            registry.close();
            broker.close();
            try {
                Utils.delete(directory.toFile());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
        return new KafkaFixture(broker.bootstrapServers(), registry.url());
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    public String registryUrl() {
        return registryUrl;
    }

    public KafkaClients clients() {
        return KafkaClients.of(bootstrapServers);
    }

    /** Returns a client that tests share and do not close. */
    public Admin admin() {
        return admin;
    }

    /** Returns a name that no other test has, for a topic, subject or group. */
    public String uniqueName(String prefix) {
        return prefix + "-" + names.incrementAndGet();
    }

    /** Creates a topic and returns its unique name. */
    public String newTopic(int partitions) {
        return newTopic(partitions, Map.of());
    }

    public String newTopic(int partitions, Map<String, String> config) {
        return topics.createIfAbsent(uniqueName("topic"), partitions, config).name();
    }

    /** Returns a command line: these words, and then the flags that reach the topic and the registry. */
    public String[] command(String topic, Object... words) {
        List<String> line = new ArrayList<>();
        for (Object word : words) {
            line.add(word.toString());
        }
        line.addAll(List.of("--bootstrap-server", bootstrapServers, "--registry", registryUrl, "--topic", topic));
        return line.toArray(String[]::new);
    }

    /** Registers an Avro schema and returns its id. */
    public int register(String subject, String schema) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create(registryUrl + "/subjects/" + URLEncoder.encode(subject, UTF_8) + "/versions"))
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .POST(HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(Map.of("schema", schema))))
                .build();
        String answer = HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body();
        if (!JSON.readTree(answer).has("id")) {
            throw new IOException("the registry answered " + answer);
        }
        return JSON.readTree(answer).get("id").asInt();
    }

    /** Sends records in order and waits until all are acknowledged. */
    public void send(List<ProducerRecord<byte[], byte[]>> records) throws Exception {
        send(producer, records);
    }

    /** Does the same with a producer of the test's own. */
    public static void send(Producer<byte[], byte[]> producer, List<ProducerRecord<byte[], byte[]>> records)
            throws Exception {
        List<Future<RecordMetadata>> sent = records.stream().map(producer::send).toList();
        for (Future<RecordMetadata> record : sent) {
            record.get();
        }
    }

    /** Returns every committed record that the topic holds now. */
    public List<ConsumerRecord<byte[], byte[]>> readAll(String topic) {
        List<TopicPartition> partitions = topics.require(topic).partitions();
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        try (Consumer<byte[], byte[]> consumer = clients().consumer(Map.of("fetch.max.wait.ms", 20))) {
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            long start = System.nanoTime();
            while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
                if (System.nanoTime() - start > CubeforestProcess.PATIENCE.toNanos()) {
                    throw new AssertionError("did not reach the end of " + topic);
                }
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
            }
        }
        return records;
    }
}
