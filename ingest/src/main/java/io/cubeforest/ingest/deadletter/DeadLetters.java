package io.cubeforest.ingest.deadletter;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.RecordSender;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Lists a topic's dead letters and sends them again. A consumer group's offsets mark how far sending has got. That
 * only spares the topic needless copies: it is each store that counts an event once, by its {@link RecordOrigin}.
 */
public final class DeadLetters {
    private static final int SEEN_MAX = 500_000;

    /**
     * What came of sending again.
     *
     * @param left letters that are not from the topic as it is now, so that no store could tell if it has them
     */
    public record Resent(long sent, long left) {}

    private final KafkaClients clients;
    private final TopicAdmin topics;
    private final String topic;

    public DeadLetters(KafkaClients clients, TopicAdmin topics, String topic) {
        this.clients = clients;
        this.topics = topics;
        this.topic = topic;
    }

    /** Shows the visitor each event's letter, oldest first, until it returns false. */
    public void list(boolean withResent, Predicate<DeadLetter> visitor) {
        read(withResent, false, letters -> letters.stream().allMatch(visitor));
    }

    /** Copies the letters that are there now back to the topic. */
    public Resent resend(boolean withResent) {
        Topic target = topics.require(topic);
        Resent[] total = {new Resent(0, 0)};
        try (RecordSender sender = new RecordSender(clients)) {
            read(withResent, true, letters -> {
                List<ProducerRecord<byte[], byte[]>> copies = new ArrayList<>();
                for (DeadLetter letter : letters) {
                    letter.origin()
                            .filter(origin -> letter.record().topic().equals(topic)
                                    && target.matches(origin.topicId())
                                    && origin.partition() < target.partitionCount())
                            .ifPresent(origin -> copies.add(letter.toCopy(origin)));
                }
                sender.send(copies, "send dead letters to '" + topic + "'");
                total[0] =
                        new Resent(total[0].sent() + copies.size(), total[0].left() + letters.size() - copies.size());
                return true;
            });
        }
        return total[0];
    }

    private void read(boolean fromStart, boolean commit, Predicate<List<DeadLetter>> visitor) {
        String name = DeadLetter.topicFor(topic);
        Optional<Topic> letters = topics.find(name);
        if (letters.isEmpty()) {
            topics.require(topic);
            return;
        }
        List<TopicPartition> partitions = letters.get().partitions();
        try (Consumer<byte[], byte[]> consumer =
                clients.consumer(Map.of("group.id", "cubeforest-resend-" + topic, "fetch.max.wait.ms", 50))) {
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            seek(consumer, fromStart, ends);
            Set<RecordOrigin> seen = new HashSet<>();
            TopicReader.of(name).read(consumer, ends, records -> {
                boolean more = visitor.test(distinct(records, ends, seen));
                if (more && commit) {
                    consumer.commitSync(reached(consumer, ends));
                }
                return more;
            });
        } catch (KafkaException e) {
            throw clients.failure("read '" + name + "'", e);
        }
    }

    private static void seek(Consumer<byte[], byte[]> consumer, boolean fromStart, Map<TopicPartition, Long> ends) {
        Map<TopicPartition, OffsetAndMetadata> marks = fromStart ? Map.of() : consumer.committed(ends.keySet());
        consumer.beginningOffsets(ends.keySet()).forEach((partition, start) -> {
            OffsetAndMetadata mark = marks.get(partition);
            long marked = mark == null ? start : mark.offset();
            consumer.seek(partition, marked > ends.getOrDefault(partition, 0L) ? start : Math.max(start, marked));
        });
    }

    /** Leaves out the repeats that a crash causes, and what came after the start, such as a copy that failed again. */
    private static List<DeadLetter> distinct(
            ConsumerRecords<byte[], byte[]> records, Map<TopicPartition, Long> ends, Set<RecordOrigin> seen) {
        if (seen.size() > SEEN_MAX) {
            seen.clear();
        }
        List<DeadLetter> letters = new ArrayList<>();
        ends.forEach((partition, end) -> {
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                if (record.offset() < end) {
                    DeadLetter letter = DeadLetter.fromLetter(record)
                            .orElseGet(() -> new DeadLetter(record, "", "not written by cubeforest ingest"));
                    if (letter.origin().map(seen::add).orElse(true)) {
                        letters.add(letter);
                    }
                }
            }
        });
        return letters;
    }

    private static Map<TopicPartition, OffsetAndMetadata> reached(
            Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends) {
        Map<TopicPartition, OffsetAndMetadata> reached = new HashMap<>();
        ends.forEach((partition, end) ->
                reached.put(partition, new OffsetAndMetadata(Math.min(end, consumer.position(partition)))));
        return reached;
    }
}
