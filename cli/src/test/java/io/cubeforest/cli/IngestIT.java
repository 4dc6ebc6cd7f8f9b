package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class IngestIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @Test
    void resumesFromTheStoreWhateverTheGroupsOffsetsSay() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.send(0, 1, 60);
        feed.send(1, 61, 100);
        assertThat(feed.catchUp("--batch-size", 7).succeeded().out()).startsWith("ready");
        assertThat(feed.groupOffsets()).isEqualTo(100);

        feed.send(1, 101, 110);
        kafka.admin()
                .alterConsumerGroupOffsets(
                        feed.topic(),
                        Map.of(
                                new TopicPartition(feed.topic(), 0), new OffsetAndMetadata(0),
                                new TopicPartition(feed.topic(), 1), new OffsetAndMetadata(50)))
                .all()
                .get();

        assertThat(feed.catchUp().succeeded().err()).contains("caught up: 10 counted");
        assertThat(feed.totals()).isEqualTo("110,6105");
        assertThat(feed.groupOffsets()).isEqualTo(110);
    }

    @Test
    void waitsForItsTopicRefusesASecondWriterAndCommitsWhatItHoldsOnSigterm() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.uniqueName("late"));
        try (CubeforestProcess ingest =
                CubeforestProcess.start(feed.ingest("--batch-size", 10, "--batch-wait", "1h"))) {
            ingest.awaitReady();
            CommandResult second = feed.catchUp();
            assertThat(second.exit()).isEqualTo(1);
            assertThat(second.err()).contains(feed.store().toString());

            // One transaction becomes readable all at once, so the last five are held when the first ten show.
            try (Producer<byte[], byte[]> producer = transactional(feed)) {
                KafkaFixture.send(producer, feed.sales(0, 1, 15));
                producer.commitTransaction();
            }
            feed.awaitAccepted(10);

            assertThat(ingest.terminate()).isZero();
            assertThat(feed.totals()).isEqualTo("15,120");
            assertThat(feed.groupOffsets()).isEqualTo(feed.storedOffset(0));
        }
    }

    @Test
    void countsOnlyCommittedTransactionsAndEndsWithoutLag() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        try (Producer<byte[], byte[]> producer = transactional(feed)) {
            KafkaFixture.send(producer, feed.sales(0, 1, 3));
            producer.commitTransaction();
            producer.beginTransaction();
            KafkaFixture.send(producer, feed.sales(0, 10, 11));
            feed.catchUp().succeeded();
            assertThat(feed.totals()).isEqualTo("3,6");

            producer.abortTransaction();
        }
        // Five records and two markers, of which the second is written after the abort has returned.
        SalesFeed.eventually(() -> feed.catchUp().succeeded().exit() == 0 && feed.storedOffset(0) == 7);

        assertThat(feed.totals()).isEqualTo("3,6");
        assertThat(feed.groupOffsets()).isEqualTo(7);
    }

    @Test
    void readsACompactedTopicWithoutAlarm() throws Exception {
        String topic = kafka.newTopic(
                1, Map.of("cleanup.policy", "compact", "segment.ms", "1000", "min.cleanable.dirty.ratio", "0"));
        SalesFeed feed = SalesFeed.of(directory, topic);
        feed.catchUp().succeeded();
        long start = System.currentTimeMillis() - 60_000;
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (int offset = 0; offset < 10; offset++) {
            byte[] key = {(byte) "aaabbbcccc".charAt(offset)};
            records.add(new ProducerRecord<>(
                    topic, 0, start, key, SalesFeed.json("a", offset).getBytes(UTF_8)));
        }
        kafka.send(records);
        // Only a segment that a later record has closed is compacted.
        kafka.send(List.of(new ProducerRecord<>(topic, 0, start + 5000, new byte[] {'z'}, (byte[]) null)));
        SalesFeed.eventually(() -> kafka.readAll(topic).stream()
                .map(ConsumerRecord::offset)
                .toList()
                .equals(List.of(2L, 5L, 9L, 10L)));

        feed.catchUp().succeeded();

        assertThat(feed.totals()).isEqualTo("3,16");
        assertThat(feed.progress().gaps()).isEmpty();
        assertThat(feed.deadLetters("resend").err()).contains("is compacted", "--force");
    }

    @Test
    void readsAnAddedPartitionFromItsStart() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        try (RunningIngest ingest = new RunningIngest(feed)) {
            feed.send(0, 1, 5);
            kafka.admin()
                    .createPartitions(Map.of(feed.topic(), NewPartitions.increaseTo(2)))
                    .all()
                    .get();
            feed.send(1, 6, 10);
            feed.awaitAccepted(10);
            SalesFeed.eventually(() -> feed.groupOffsets() == 10);
        }
        assertThat(feed.totals()).isEqualTo("10,55");
    }

    @Test
    void talliesTombstonesEvenWhenThereIsNothingElse() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.sendValues(null, null);
        feed.catchUp().succeeded();
        assertThat(feed.storedOffset(0)).isEqualTo(2);

        feed.sendValues(SalesFeed.json("a", 5), null);
        feed.catchUp().succeeded();

        assertThat(feed.totals()).isEqualTo("1,5");
        assertThat(feed.progress().tombstones()).isEqualTo(3);
        assertThat(feed.progress().rejected()).isZero();
        assertThat(feed.groupOffsets()).isEqualTo(4);
    }

    @Test
    void replaysChosenPartitionsBetweenATimestampAndOffsetsWithoutDeadLetters() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        Instant since = Instant.now().minusSeconds(60);
        byte[] early = SalesFeed.json("a", 1000).getBytes(UTF_8);
        kafka.send(List.of(new ProducerRecord<>(feed.topic(), 0, since.toEpochMilli() - 1, null, early)));
        feed.sendValues("{");
        feed.send(0, 1, 10);
        feed.send(1, 1, 10);
        List<Integer> batches = new CopyOnWriteArrayList<>();
        IngestListener listener = new IngestListener() {
            @Override
            public void committed(Commit commit) {
                batches.add(commit.accepted());
            }
        };
        ReadRange extent = ReadRange.of(feed.topic())
                .only(p -> p % 2 == 0)
                .from(since)
                .until(Map.of(new TopicPartition(feed.topic(), 0), 9L, new TopicPartition(feed.topic(), 1), 9L));

        Ingest replay = new Ingest(
                kafka.clients(),
                extent,
                RunningIngest.sink(feed.topic(), feed::store),
                IngestSettings.replay(4),
                listener);

        assertThat(replay.run()).isTrue();
        assertThat(batches).containsExactly(4, 3);
        assertThat(feed.totals()).isEqualTo("7,28");
        assertThat(feed.progress().positions()).hasSize(1);
        assertThat(feed.progress().rejected()).isEqualTo(1);
        assertThat(feed.deadLetters("list").succeeded().out()).isEmpty();
    }

    @Test
    void namesTheNearestTopicWhenItsOwnIsMissing() throws Exception {
        String topic = kafka.uniqueName("weekly-figures");
        kafka.send(SalesFeed.of(directory, topic).sales(0, 1, 1));

        CommandResult result = SalesFeed.of(directory, topic + "x").catchUp();

        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains("did you mean '" + topic + "'?");
    }

    private Producer<byte[], byte[]> transactional(SalesFeed feed) {
        Producer<byte[], byte[]> producer =
                kafka.clients().producer(Map.of("transactional.id", feed.topic(), "linger.ms", 200));
        producer.initTransactions();
        producer.beginTransaction();
        return producer;
    }
}
