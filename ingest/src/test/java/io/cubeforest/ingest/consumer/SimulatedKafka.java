package io.cubeforest.ingest.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.ingest.consumer.SimulatedLog.Entry;
import io.cubeforest.ingest.consumer.SimulatedLog.Kind;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.ingest.kafka.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** One topic, its dead letters, a consumer group's offsets and a schema registry. */
final class SimulatedKafka {
    static final String TOPIC = "sales";

    final List<SimulatedLog> logs = new ArrayList<>();
    final Set<Entry> deadLetters = new LinkedHashSet<>();
    final Map<Integer, Long> groupOffsets = new HashMap<>();
    boolean brokerDown;
    boolean registryDown;

    /** Schemas up to this one are registered. A record with a later one is rejected until it is. */
    int lastSchema;

    private final List<Entry> entriesById = new ArrayList<>();
    private final Random random;
    private int topicsCreated;

    SimulatedKafka(Random random) {
        this.random = random;
        recreateTopic();
    }

    Topic topic() {
        return new Topic(TOPIC, "id" + topicsCreated, logs.size());
    }

    void recreateTopic() {
        logs.clear();
        groupOffsets.clear();
        topicsCreated++;
        for (int partitions = 1 + random.nextInt(3); partitions > 0; partitions--) {
            addPartition();
        }
    }

    void addPartition() {
        logs.add(new SimulatedLog(logs.size()));
    }

    Entry newEntry(Kind kind, int schema) {
        Entry entry = new Entry(entriesById.size(), topic().id(), kind, schema);
        entry.alwaysReadable = schema <= lastSchema;
        entriesById.add(entry);
        return entry;
    }

    Entry entry(int id) {
        return entriesById.get(id);
    }

    /** Sends every dead letter of this topic again, even those sent before and those of truncated records. */
    void resendDeadLetters() {
        for (Entry letter : deadLetters) {
            if (topic().matches(letter.topicId)) {
                Entry copy = newEntry(letter.kind, letter.schema);
                copy.original = letter;
                logs.get(letter.partition).append(copy, false);
            }
        }
    }

    /** The real decoder reads the JSON. It looks at the headers for a schema first, and there meets the registry. */
    ConsumerRecord<byte[], byte[]> record(Entry entry) {
        Headers headers = new RecordHeaders() {
            @Override
            public Header[] toArray() {
                lookUpSchema(entry.schema);
                return super.toArray();
            }
        };
        if (entry.original != entry) {
            String origin = topic().id() + "/" + entry.partition + "/" + entry.original.offset;
            headers.add(RecordOrigin.HEADER, origin.getBytes(UTF_8));
            headers.add(
                    RecordReader.TIMESTAMP_HEADER,
                    String.valueOf(entry.original.timestamp()).getBytes(UTF_8));
        }
        headers.add("row", entry.row().getBytes(UTF_8));
        String json = entry.kind == Kind.MALFORMED ? "{" : "{\"id\":\"" + entry.original.id + "\",\"amount\":1}";
        if (entry.kind == Kind.TRUNCATE) {
            json = "{\"op\":\"t\",\"before\":null,\"after\":null}";
        }
        return new ConsumerRecord<>(
                TOPIC,
                entry.partition,
                entry.offset,
                entry.timestamp(),
                TimestampType.CREATE_TIME,
                0,
                json.length(),
                String.valueOf(entry.original.id).getBytes(UTF_8),
                entry.kind == Kind.TOMBSTONE ? null : json.getBytes(UTF_8),
                headers,
                Optional.of(entry.epoch));
    }

    /** Schema 0 stands for one that every reader has cached. */
    private void lookUpSchema(int schema) {
        if (schema > 0 && registryDown) {
            throw new CubeforestException(CubeforestException.Kind.UNAVAILABLE, "the registry is down");
        }
        if (schema > lastSchema) {
            throw new BadEventException("the registry has no schema " + schema);
        }
    }

    /** Returns a process's client, which shows a listener the offsets that it sends to the group. */
    TopicClient connect(SimulatedProcess process, java.util.function.Consumer<Map<Integer, Long>> onGroupCommit) {
        return new TopicClient() {
            @Override
            public Optional<Topic> find(String name, Runnable meanwhile) {
                request("look up topic", meanwhile);
                return Optional.of(topic());
            }

            @Override
            public Topic require(String name) {
                return find(name, () -> {}).orElseThrow();
            }

            @Override
            public Consumer<byte[], byte[]> newConsumer(Map<String, ?> defaults) {
                return new SimulatedConsumer(SimulatedKafka.this, process, random, onGroupCommit);
            }

            @Override
            public void writeDeadLetters(List<DeadLetter> letters) {
                for (DeadLetter letter : letters) {
                    request("write dead letter", () -> {});
                    deadLetters.add(
                            entry(Integer.parseInt(new String(letter.record().key(), UTF_8))));
                }
            }

            @Override
            public void close() {}

            private void request(String name, Runnable meanwhile) {
                process.step(name);
                for (int tries = 0; brokerDown; tries++) {
                    if (tries == 5) {
                        throw new CubeforestException(CubeforestException.Kind.UNAVAILABLE, "Kafka does not answer");
                    }
                    process.await(Duration.ofMillis(200), () -> !brokerDown);
                    meanwhile.run();
                }
            }
        };
    }
}
