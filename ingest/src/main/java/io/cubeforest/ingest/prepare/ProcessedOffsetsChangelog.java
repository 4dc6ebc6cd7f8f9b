package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import io.cubeforest.progress.Position;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The topic from which Kafka Streams restores each {@link ProcessedOffsets}. It has a partition for each of the raw topic's. */
final class ProcessedOffsetsChangelog {
    private final KafkaClients clients;
    private final TopicAdmin topics;
    private final String name;

    ProcessedOffsetsChangelog(KafkaClients clients, TopicAdmin topics, String group) {
        this.clients = clients;
        this.topics = topics;
        this.name = group + "-" + ProcessedOffsets.STORE + "-changelog";
    }

    /** Returns by partition the position after the last record that was handled. */
    Map<Integer, Position> positions(String input) {
        Map<Integer, Position> positions = new HashMap<>();
        topics.find(name)
                .ifPresent(topic -> TopicReader.forEach(clients, topic, record -> {
                    String key = new String(record.key(), UTF_8);
                    if (key.endsWith(ProcessedOffsets.LAST) && record.value() != null) {
                        String id = key.substring(0, key.length() - ProcessedOffsets.LAST.length());
                        long next = ByteBuffer.wrap(record.value()).getLong() + 1;
                        positions.put(record.partition(), new Position(input, id, record.partition(), next, -1));
                    }
                }));
        return positions;
    }

    /** Returns the records that mark the offsets from a position on as unprocessed. No process may be running. */
    List<ProducerRecord<byte[], byte[]>> rewind(String input, Map<Integer, Long> nextOffsets) {
        if (nextOffsets.isEmpty()) {
            return List.of();
        }
        return positions(input).values().stream()
                .filter(at -> at.nextOffset() > nextOffsets.getOrDefault(at.partition(), Long.MAX_VALUE))
                .map(at -> new ProducerRecord<>(
                        name,
                        at.partition(),
                        (at.topicId() + ProcessedOffsets.LAST).getBytes(UTF_8),
                        ByteBuffer.allocate(Long.BYTES)
                                .putLong(nextOffsets.getOrDefault(at.partition(), 0L) - 1)
                                .array()))
                .toList();
    }

    /** Forgets an earlier topic, which may have had more partitions. No process may be running. */
    void delete() {
        topics.delete(name);
    }

    /** Kafka Streams refuses a changelog with fewer partitions than its source, and does not add any itself. */
    void growTo(Topic input) {
        topics.growTo(name, input.partitionCount());
    }
}
