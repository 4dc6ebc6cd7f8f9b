package io.cubeforest.cli.demo;

import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.ingest.kafka.KafkaClients;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends generated sales at a steady pace. */
final class TpchFeed implements Feed {
    static final int SALES_PER_SECOND = 2000;

    private static final int TICKS_PER_SECOND = 20;

    private final KafkaClients clients;
    private final String topic;
    private final TpchSales sales;
    private final Producer<byte[], byte[]> producer;
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
    private volatile boolean done;
    private volatile @Nullable Exception failure;

    TpchFeed(KafkaClients clients, RegistryClient registry, String topic) {
        this.clients = clients;
        this.topic = topic;
        this.sales = new TpchSales(registry.register(topic + "-value", TpchSales.SCHEMA.toString()));
        this.producer = clients.producer(Map.of());
        var unused = thread.scheduleAtFixedRate(this::tick, 0, 1000 / TICKS_PER_SECOND, TimeUnit.MILLISECONDS);
    }

    @Override
    public boolean isDone() {
        Exception failed = failure;
        if (failed != null) {
            throw clients.failure("send sales", failed);
        }
        return done;
    }

    @Override
    public void close() {
        thread.shutdownNow();
        producer.close(Duration.ZERO);
    }

    private void tick() {
        try {
            for (int i = 0; i < SALES_PER_SECOND / TICKS_PER_SECOND && sales.hasNext(); i++) {
                var unused = producer.send(new ProducerRecord<>(topic, sales.next()), (sent, refusal) -> {
                    if (refusal != null) {
                        failure = refusal;
                    }
                });
            }
            if (!sales.hasNext()) {
                producer.flush();
                done = true;
            }
        } catch (IOException | RuntimeException e) {
            failure = e;
        }
    }
}
