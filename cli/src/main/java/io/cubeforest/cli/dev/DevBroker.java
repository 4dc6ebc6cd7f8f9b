package io.cubeforest.cli.dev;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/** Apache Kafka as one node that is both broker and controller. It listens on loopback and keeps records for ever. */
public final class DevBroker implements AutoCloseable {
    private static final int NODE_ID = 1;
    private static final String CONTROLLER = "CONTROLLER";

    private final KafkaRaftServer server;
    private final int port;

    private DevBroker(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** Starts on a new or earlier directory, and on any free port if given 0. */
    public static DevBroker start(Path directory, int port) {
        return start(directory, port, Map.of());
    }

    /** Starts with some of the broker's settings replaced. */
    public static DevBroker start(Path directory, int port, Map<String, String> overrides) {
        String logs = directory.toAbsolutePath().toString();
        if (logs.contains(",")) {
            throw CubeforestException.invalid("Kafka cannot keep its data in a path with a comma: " + logs);
        }
        int claimed = Ports.claim(port, "Kafka");
        Map<String, String> settings = settings(logs, claimed);
        settings.putAll(overrides);
        try {
            if (!Files.exists(directory.resolve("meta.properties"))) {
                format(settings);
            }
            KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
            try {
                server.startup();
            } catch (RuntimeException e) {
                server.shutdown();
                throw e;
            }
            return new DevBroker(server, claimed);
        } catch (Exception e) {
            throw new CubeforestException(Kind.IO, "cannot start Kafka in " + directory + ": " + e.getMessage(), e);
        }
    }

    public int port() {
        return port;
    }

    public String bootstrapServers() {
        return Ports.LOOPBACK + ":" + port;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    /** Does what {@code kafka-storage format} does, which reads the settings only from a file. */
    private static void format(Map<String, String> settings) throws IOException {
        Path file = Files.createTempFile("cubeforest-kafka", ".properties");
        try {
            Properties properties = new Properties();
            properties.putAll(settings);
            try (OutputStream out = Files.newOutputStream(file)) {
                properties.store(out, null);
            }
            String[] args = {"format", "--config", file.toString(), "--cluster-id=" + Uuid.randomUuid()};
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            if (StorageTool.execute(args, new PrintStream(said, true, UTF_8)) != 0) {
                throw new IOException(said.toString(UTF_8));
            }
        } finally {
            Files.delete(file);
        }
    }

    private static Map<String, String> settings(String logs, int port) {
        int controllerPort = Ports.free();
        while (controllerPort == port) {
            controllerPort = Ports.free();
        }
        String controller = Ports.LOOPBACK + ":" + controllerPort;
        Map<String, String> settings = new HashMap<>();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", String.valueOf(NODE_ID));
        settings.put("log.dirs", logs);
        settings.put("listeners", "PLAINTEXT://%s:%d,%s://%s".formatted(Ports.LOOPBACK, port, CONTROLLER, controller));
        settings.put("controller.listener.names", CONTROLLER);
        // A static quorum is not written to disk, so its port may change at each start.
        settings.put("controller.quorum.voters", NODE_ID + "@" + controller);
        settings.put("log.retention.ms", "-1");
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        settings.put("transaction.state.log.num.partitions", "1");
        settings.put("share.coordinator.state.topic.replication.factor", "1");
        settings.put("share.coordinator.state.topic.min.isr", "1");
        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20));
        // There is no other broker to hand partitions to, but leaving in order lets the next start register at once.
        settings.put("broker.heartbeat.interval.ms", "500");
        settings.put("metric.reporters", "");
        return settings;
    }
}
