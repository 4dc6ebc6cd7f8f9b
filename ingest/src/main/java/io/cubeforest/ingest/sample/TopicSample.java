package io.cubeforest.ingest.sample;

import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import io.cubeforest.planner.Sampler;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchEvents;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads topics from their starts to their present ends. It joins no group and commits nothing. */
public final class TopicSample {
    private final KafkaClients clients;
    private final List<String> topics;
    private final RecordDecoder decoder;
    private long events;
    private long rejected;
    private String firstRejection = "";

    public TopicSample(KafkaClients clients, List<String> topics, RecordDecoder decoder) {
        this.clients = clients;
        this.topics = topics;
        this.decoder = decoder;
    }

    /** Gives the sampler at most {@code eventsMax} events by way of {@code batch}, and warns of bad records. */
    public void read(Batch batch, Sampler sampler, long eventsMax, Consumer<String> warnings) {
        List<TopicPartition> partitions;
        try (TopicAdmin admin = clients.topics()) {
            partitions = topics.stream()
                    .flatMap(topic -> admin.require(topic).partitions().stream())
                    .toList();
        }
        try (var consumer = clients.consumer(Map.of("fetch.max.wait.ms", 50, "max.poll.records", 10_000))) {
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            new TopicReader(
                            Duration.ofMinutes(1),
                            "Kafka has sent nothing of " + Topic.describe(topics) + " for a minute")
                    .read(consumer, consumer.endOffsets(partitions), records -> {
                        for (ConsumerRecord<byte[], byte[]> record : records) {
                            if (record.value() != null && events < eventsMax) {
                                add(record, batch, sampler);
                            }
                        }
                        return events < eventsMax;
                    });
        } catch (KafkaException e) {
            throw clients.failure("read " + Topic.describe(topics), e);
        }
        sampler.add(new BatchEvents(batch));
        if (rejected > 0 && events == 0) {
            throw CubeforestException.invalid("no record of %s fits the cube; the first is at %s"
                    .formatted(Topic.describe(topics), firstRejection));
        }
        decoder.history().warnings().forEach(warnings);
        if (rejected > 0) {
            warnings.accept("bad records left out of the sample: " + rejected + "; the first is at " + firstRejection);
        }
    }

    private void add(ConsumerRecord<byte[], byte[]> record, Batch batch, Sampler sampler) {
        try {
            int before = batch.size();
            decoder.decode(record, batch);
            events += batch.size() - before;
        } catch (UnappliedChangeException e) {
            throw e.at("'%s', partition %d, offset %d".formatted(record.topic(), record.partition(), record.offset()));
        } catch (BadEventException e) {
            if (rejected++ == 0) {
                firstRejection =
                        "partition " + record.partition() + (topics.size() == 1 ? "" : " of '" + record.topic() + "'")
                                + ", offset " + record.offset() + ": " + e.getMessage();
            }
        }
        if (batch.isFull()) {
            sampler.add(new BatchEvents(batch));
            batch.clear();
        }
    }
}
