package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Makes the clients for one cluster; the caller closes them. A client's settings are the caller's defaults, overlaid
 * with the user's file, overlaid with what exactly-once needs. Immutable.
 */
public final class KafkaClients {
    private static final int CONNECT_TIMEOUT_MS = 5_000;

    private final String bootstrapServers;
    private final List<InetSocketAddress> addresses = new ArrayList<>();
    private final KafkaConfigFile file;

    private KafkaClients(String bootstrapServers, KafkaConfigFile file) {
        this.bootstrapServers = bootstrapServers;
        this.file = file;
        for (String server : bootstrapServers.split(",", -1)) {
            addresses.add(address(server.strip()));
        }
    }

    /** Reaches brokers, given as {@code host:port} separated by commas, that need no settings. */
    public static KafkaClients of(String bootstrapServers) {
        return new KafkaClients(bootstrapServers, KafkaConfigFile.NONE);
    }

    /**
     * Takes settings from a properties file. There, {@code ${env:NAME}} stands for a variable of the environment, and
     * the prefix {@code consumer.}, {@code producer.} or {@code admin.} keeps a setting to that client.
     */
    public static KafkaClients of(String bootstrapServers, Path configFile, Map<String, String> environment) {
        return new KafkaClients(bootstrapServers, KafkaConfigFile.read(configFile, environment));
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    /** Returns the user's settings with their prefixes, as Kafka Streams takes them. They may hold secrets. */
    public Map<String, String> settings() {
        Map<String, String> settings = new HashMap<>(file.settings());
        settings.put("bootstrap.servers", bootstrapServers);
        return settings;
    }

    /** Returns a consumer of committed records that neither commits nor moves its position unasked. */
    public Consumer<byte[], byte[]> consumer(Map<String, ?> defaults) {
        Map<String, Object> settings = settings("consumer", defaults);
        settings.put("enable.auto.commit", "false");
        settings.put("isolation.level", "read_committed");
        settings.put("auto.offset.reset", "none");
        settings.put("allow.auto.create.topics", "false");
        return make(() -> new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }

    /** Returns an idempotent producer that waits for all replicas. */
    public Producer<byte[], byte[]> producer(Map<String, ?> defaults) {
        Map<String, Object> settings = settings("producer", defaults);
        settings.put("acks", "all");
        settings.put("enable.idempotence", "true");
        return make(() -> new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer()));
    }

    public Admin admin() {
        return make(() -> Admin.create(settings("admin", Map.of())));
    }

    /** Connects to the cluster, failing at once if nothing listens at any of its addresses. */
    public TopicAdmin topics() {
        requireListener();
        return new TopicAdmin(this, admin());
    }

    /**
     * Turns a client's exception into an error that is free of secrets, and of kind {@code UNAVAILABLE} if waiting may
     * help.
     *
     * @param action what failed, such as "read the topic 'sales'"
     */
    public CubeforestException failure(String action, Throwable failure) {
        Kind kind = Kind.IO;
        String advice = "";
        for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
            if (cause instanceof SslAuthenticationException) {
                kind = Kind.INVALID;
                advice =
                        "; check the TLS settings in --kafka-config, and ssl.keystore.* if the broker asks for a certificate";
            } else if (cause instanceof CertPathBuilderException || cause instanceof CertPathValidatorException) {
                advice =
                        "; the broker's certificate is not trusted: check its dates, and that ssl.truststore.location in --kafka-config has its authority";
            } else if (cause instanceof CertificateException) {
                advice =
                        "; the broker's certificate is refused, as when it does not name the host by which the broker is reached";
            } else if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
                kind = Kind.INVALID;
                advice = "; check the credentials in --kafka-config and what they may do";
            } else if (cause instanceof InvalidTopicException || cause instanceof InvalidReplicationFactorException) {
                kind = Kind.INVALID;
            } else if (cause instanceof RecordTooLargeException) {
                kind = Kind.LIMIT;
                advice = "; raise the topic's max.message.bytes or the producer's max.request.size";
            } else if (cause instanceof RetriableException) {
                kind = Kind.UNAVAILABLE;
            }
        }
        return new CubeforestException(
                kind, "cannot %s on Kafka at %s: %s%s".formatted(action, bootstrapServers, reason(failure), advice));
    }

    private Map<String, Object> settings(String client, Map<String, ?> defaults) {
        Map<String, Object> settings = new HashMap<>();
        // JMX and telemetry would add a noticeable part to each command's start.
        settings.put("metric.reporters", "");
        settings.put("enable.metrics.push", "false");
        settings.putAll(defaults);
        settings.putAll(file.settings(client));
        settings.put("bootstrap.servers", bootstrapServers);
        return settings;
    }

    private <T> T make(Supplier<T> client) {
        try {
            return client.get();
        } catch (KafkaException e) {
            // The cause is left off, as its message may quote a secret.
            throw CubeforestException.invalid("the Kafka settings do not work: " + reason(e));
        }
    }

    /** Kafka wraps its errors in others that say little, so the last two say the most. */
    private String reason(Throwable failure) {
        List<String> messages = new ArrayList<>();
        for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
            String message = cause.getMessage();
            if (message == null) {
                messages.add(cause.getClass().getSimpleName());
            } else if (!message.equals(String.valueOf(cause.getCause()))) {
                messages.add(file.redact(message).replaceFirst("\\.$", ""));
            }
        }
        return String.join(": ", messages.subList(Math.max(0, messages.size() - 2), messages.size()));
    }

    /** Kafka's clients retry a refused connection in silence until their timeout. */
    private void requireListener() {
        String reason = "";
        for (InetSocketAddress address : addresses) {
            try {
                for (InetAddress host : InetAddress.getAllByName(address.getHostString())) {
                    try (Socket socket = new Socket()) {
                        socket.connect(new InetSocketAddress(host, address.getPort()), CONNECT_TIMEOUT_MS);
                        return;
                    } catch (IOException e) {
                        reason = String.valueOf(e.getMessage());
                    }
                }
            } catch (UnknownHostException e) {
                reason = "unknown host";
            }
        }
        throw new CubeforestException(
                Kind.UNAVAILABLE,
                "no Kafka broker answers at %s (%s); check --bootstrap-server, or start one with 'cubeforest dev'"
                        .formatted(bootstrapServers, reason));
    }

    private static InetSocketAddress address(String server) {
        String mistake = "'" + server + "' is not a broker's address; write host:port, as in 127.0.0.1:9092";
        try {
            String host = Utils.getHost(server);
            Integer port = Utils.getPort(server);
            if (host == null || host.isEmpty() || port == null) {
                throw CubeforestException.invalid(mistake);
            }
            return InetSocketAddress.createUnresolved(host, port);
        } catch (IllegalArgumentException e) {
            throw CubeforestException.invalid(mistake);
        }
    }
}
