package io.cubeforest.cluster.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cluster.metadata.ClusterState.Announcement;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.progress.TopicIds;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes announcements as JSON, and follows everyone's on a thread of its own. Any thread may use it. */
public final class ClusterMetadataLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterMetadataLog.class);
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    private static final Duration READ_TIMEOUT = Duration.ofMinutes(1);
    private static final Duration FORGET_AFTER = Duration.ofDays(7);
    private static final String CONFIG = "charter/"; // The prefixes are part of the wire format.
    private static final String REPORT = "report/";
    private static final String ADDRESS = "address/";
    private static final String PARTITION_READ = "reading/";
    private static final String PARTITION_COUNT = "partitions/";
    private static final String ERASURE = "erasure/";
    private static final Map<String, Class<?>> TYPES = Map.of(
            CONFIG,
            GroupConfig.class,
            REPORT,
            NodeReport.class,
            ADDRESS,
            NodeAddress.class,
            PARTITION_READ,
            PartitionRead.class,
            PARTITION_COUNT,
            PartitionCount.class,
            ERASURE,
            ErasureNotice.class);

    private final KafkaClients clients;
    private final TopicPartition log;
    private final Producer<byte[], byte[]> producer;
    private final Consumer<byte[], byte[]> consumer;
    private final Thread reader = new Thread(this::follow, "cluster-metadata");
    private final Map<String, Announcement<Object>> latest = new LinkedHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();
    private volatile ClusterState state = ClusterState.EMPTY;
    private volatile boolean closed;
    private long position;

    private ClusterMetadataLog(KafkaClients clients, String name) {
        this.clients = clients;
        this.log = new TopicPartition(name, 0);
        this.producer = clients.producer(
                Map.of("client.id", "cubeforest-bulletin", "max.block.ms", 10_000, "buffer.memory", 4L << 20));
        this.consumer = clients.consumer(Map.of("client.id", "cubeforest-bulletin"));
    }

    /** Creates the metadata log of a topic if need be, and returns once all that it holds has been read. */
    public static ClusterMetadataLog open(KafkaClients clients, TopicAdmin topics, String topic) {
        String name = TopicSet.named(topic).stem() + ".cluster";
        // Only closed segments are compacted, and a starting node reads all that is not.
        topics.createIfAbsent(name, 1, Map.of("cleanup.policy", "compact", "segment.ms", "600000"));
        if (!topics.setting(name, "cleanup.policy").orElse("compact").equals("compact")) {
            throw CubeforestException.invalid(
                    "the topic '" + name + "' needs cleanup.policy=compact, or the nodes' agreement would expire");
        }
        ClusterMetadataLog opened = new ClusterMetadataLog(clients, name);
        try {
            opened.start();
            return opened;
        } catch (RuntimeException e) {
            opened.close();
            throw e instanceof KafkaException ? clients.failure("read '" + name + "'", e) : e;
        }
    }

    public ClusterState state() {
        return state;
    }

    /** Proposes a config, and returns the one that holds. Each has a key of its own, so compaction keeps their order. */
    public GroupConfig propose(GroupConfig config) {
        sendAndAwait(CONFIG + config.group() + "/" + UUID.randomUUID(), config);
        return state.config(config.group()).orElseThrow();
    }

    /** Announces an erasure, and returns once it is among {@link #erasures}. */
    public void announce(ErasureNotice notice) {
        sendAndAwait(ERASURE + notice.erasure().id(), notice);
    }

    /** Returns the erasures of all groups, in the order of the log. */
    public List<ErasureNotice> erasures() {
        return values(ErasureNotice.class);
    }

    /** Announces a topic's count of partitions, and returns the least that has been announced for it. */
    public int leastCount(PartitionCount seen) {
        if (!values(PartitionCount.class).contains(seen)) {
            sendAndAwait(PARTITION_COUNT + seen.topic() + "/" + seen.topicId() + "/" + seen.count(), seen);
        }
        return values(PartitionCount.class).stream()
                .filter(other -> other.topic().equals(seen.topic()) && TopicIds.match(other.topicId(), seen.topicId()))
                .mapToInt(PartitionCount::count)
                .reduce(seen.count(), Math::min);
    }

    private synchronized <T> List<T> values(Class<T> type) {
        return ClusterState.values(all(type)).toList();
    }

    private void sendAndAwait(String key, Object value) {
        try {
            awaitPosition(send(key, value).get().offset() + 1);
        } catch (ExecutionException e) {
            throw clients.failure("write to '" + log.topic() + "'", e);
        } catch (InterruptedException e) {
            throw new CubeforestException(Kind.CANCELLED, "stopped while writing to '" + log.topic() + "'", e);
        }
    }

    /** Announces without waiting. One that is lost is made up for by the next. */
    public void post(NodeReport report) {
        Set<PartitionRead> known = ClusterState.values(state.partitionsRead()).collect(Collectors.toSet());
        for (PartitionRead read : report.partitionsRead()) {
            if (!known.contains(read)) {
                var unused = send(PARTITION_READ + read.group() + "/" + read.topicId() + "/" + read.partition(), read);
            }
        }
        var unused = send(REPORT + report.node(), report);
    }

    /** Announces an address, and withdraws any node that had it before. */
    public void post(NodeAddress address) {
        for (Announcement<NodeAddress> other : state.addresses()) {
            if (other.value().hostAndPort().equals(address.hostAndPort())
                    && !other.value().node().equals(address.node())) {
                withdraw(other.key());
            }
        }
        var unused = send(ADDRESS + address.node(), address);
    }

    public void withdrawAddress(String node) {
        withdraw(ADDRESS + node);
    }

    /** Withdraws what nodes said over a week ago. One that comes back says it again. */
    public void forgetDeparted(Instant now) {
        long before = now.minus(FORGET_AFTER).toEpochMilli();
        state.reports().stream().filter(old -> old.value().atMillis() < before).forEach(old -> withdraw(old.key()));
        state.addresses().stream()
                .filter(old -> old.value().atMillis() < before)
                .forEach(old -> withdraw(old.key()));
    }

    @Override
    public void close() {
        closed = true;
        producer.close(Duration.ofSeconds(2));
        if (reader.getState() == Thread.State.NEW) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        } else {
            consumer.wakeup();
        }
    }

    private void start() {
        consumer.assign(List.of(log));
        consumer.seekToBeginning(List.of(log));
        long end = consumer.endOffsets(List.of(log)).getOrDefault(log, 0L);
        reader.setDaemon(true);
        reader.start();
        try {
            awaitPosition(end);
        } catch (InterruptedException e) {
            throw new CubeforestException(Kind.CANCELLED, "stopped while reading '" + log.topic() + "'", e);
        }
    }

    private void withdraw(String key) {
        var unused = send(key, null);
    }

    private Future<RecordMetadata> send(String key, @Nullable Object value) {
        try {
            byte[] json = value == null ? null : JSON.writeValueAsBytes(value);
            return producer.send(
                    new ProducerRecord<>(log.topic(), 0, key.getBytes(UTF_8), json),
                    (sent, failure) -> logFailure("write to", failure));
        } catch (IOException | KafkaException e) {
            logFailure("write to", e);
            return CompletableFuture.failedFuture(e);
        }
    }

    private void logFailure(String action, @Nullable Exception failure) {
        if (!failing.getAndSet(failure != null) && failure != null && !closed) {
            LOG.warn(
                    "{}",
                    clients.failure(action + " '" + log.topic() + "'", failure).getMessage());
        }
    }

    private synchronized void awaitPosition(long wanted) throws InterruptedException {
        long deadline = System.nanoTime() + READ_TIMEOUT.toNanos();
        while (position < wanted) {
            if (System.nanoTime() - deadline >= 0) {
                throw new CubeforestException(Kind.UNAVAILABLE, "Kafka has stopped sending '" + log.topic() + "'");
            }
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }

    private void follow() {
        while (!closed) {
            try {
                apply(consumer.poll(Duration.ofSeconds(1)));
            } catch (InvalidOffsetException e) {
                consumer.seekToBeginning(List.of(log));
            } catch (KafkaException e) {
                logFailure("read", e);
                LockSupport.parkNanos(closed ? 0 : Duration.ofSeconds(1).toNanos());
            }
        }
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }

    private synchronized void apply(ConsumerRecords<byte[], byte[]> records) {
        for (ConsumerRecord<byte[], byte[]> record : records) {
            String key = record.key() == null ? "" : new String(record.key(), UTF_8);
            Class<?> type = TYPES.get(key.substring(0, key.indexOf('/') + 1));
            latest.remove(key);
            try {
                if (type != null && record.value() != null) {
                    latest.put(key, new Announcement<>(key, record.offset(), JSON.readValue(record.value(), type)));
                }
            } catch (IOException e) {
                LOG.warn("skipped offset {} of '{}', which is not an announcement", record.offset(), log.topic());
            }
        }
        if (!records.isEmpty()) {
            state = new ClusterState(
                    all(GroupConfig.class), all(NodeReport.class), all(NodeAddress.class), all(PartitionRead.class));
        }
        records.nextOffsets().values().forEach(next -> position = next.offset());
        notifyAll();
    }

    private <T> List<Announcement<T>> all(Class<T> type) {
        return latest.values().stream()
                .filter(posted -> type.isInstance(posted.value()))
                .map(posted -> new Announcement<>(posted.key(), posted.offset(), type.cast(posted.value())))
                .toList();
    }
}
