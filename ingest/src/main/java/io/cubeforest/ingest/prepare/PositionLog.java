package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The compacted topic that says how far a group has read, as a store's manifest does for {@code ingest}. The group's
 * own offsets would not do: they expire, can be moved, and do not say which topic id they are of.
 *
 * <p>Keys and values are text. {@code TOPIC/PARTITION} holds the topic id, next offset and leader epoch, and {@code
 * TOPIC/PARTITION/START-END} the reason of a gap that was accepted.
 */
final class PositionLog {
    private static final Pattern POSITION = Pattern.compile("(\\d{1,9}) ([\\w-]+) (\\d{1,18}) (-?\\d{1,9})");
    private static final Pattern GAP = Pattern.compile("(\\d{1,9})/(\\d{1,18})-(\\d{1,18}) (.*)");

    private final KafkaClients clients;
    private final Topic topic;

    /** Creates the topic if it is missing. */
    PositionLog(KafkaClients clients, TopicAdmin topics, String group) {
        this.clients = clients;
        this.topic = topics.createCompacted(group + "-positions");
    }

    /** Returns the positions and accepted gaps of a raw topic. */
    Progress read(String input) {
        Map<String, String> entries = new LinkedHashMap<>();
        TopicReader.forEach(clients, topic, record -> {
            String key = new String(record.key(), UTF_8);
            if (key.startsWith(input + "/") && record.value() != null) {
                entries.put(key.substring(input.length() + 1), new String(record.value(), UTF_8));
            }
        });
        Progress progress = Progress.NONE;
        for (Map.Entry<String, String> entry : entries.entrySet()) {
            progress = plus(progress, input, entry.getKey() + " " + entry.getValue());
        }
        return progress;
    }

    private Progress plus(Progress progress, String input, String entry) {
        Matcher at = POSITION.matcher(entry);
        if (at.matches()) {
            return progress.withPositions(List.of(new Position(
                    input,
                    at.group(2),
                    Integer.parseInt(at.group(1)),
                    Long.parseLong(at.group(3)),
                    Integer.parseInt(at.group(4)))));
        }
        Matcher gap = GAP.matcher(entry);
        if (gap.matches()) {
            return progress.plusGap(new Gap(
                    input,
                    Integer.parseInt(gap.group(1)),
                    Long.parseLong(gap.group(2)),
                    Long.parseLong(gap.group(3)),
                    gap.group(4)));
        }
        throw new CubeforestException(
                Kind.UNREADABLE, "the topic '" + topic.name() + "' holds a record that prepare did not write");
    }

    ProducerRecord<byte[], byte[]> recordOf(Position at) {
        return record(at.topic() + "/" + at.partition(), at.topicId() + " " + at.nextOffset() + " " + at.leaderEpoch());
    }

    ProducerRecord<byte[], byte[]> recordOf(Gap gap) {
        return record(gap.topic() + "/" + gap.partition() + "/" + gap.start() + "-" + gap.endExclusive(), gap.reason());
    }

    private ProducerRecord<byte[], byte[]> record(String key, String value) {
        return new ProducerRecord<>(topic.name(), 0, key.getBytes(UTF_8), value.getBytes(UTF_8));
    }
}
