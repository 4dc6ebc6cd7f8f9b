package io.cubeforest.cli.ingest;

import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.service.metrics.Metrics;
import io.cubeforest.store.Heartbeat;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Ingest's Prometheus metrics, over all the stores that the process writes. */
final class IngestMetrics {
    private final PrometheusMeterRegistry registry = Metrics.registry();
    private final Supplier<List<Heartbeat>> heartbeats;
    private final Counter counted = records("counted");
    private final Counter rejected = records("rejected");
    private final Counter tombstones = records("tombstone");
    private final Timer commits = Timer.builder("cubeforest.ingest.commits")
            .description("The time to make a batch durable")
            .register(registry);
    private final MultiGauge lags = MultiGauge.builder("cubeforest.ingest.lag")
            .description("Offsets that can be read and are not yet in the store")
            .register(registry);

    IngestMetrics(Supplier<List<Heartbeat>> heartbeats) {
        this.heartbeats = heartbeats;
        Gauge.builder("cubeforest.ingest.waiting", () -> isReading() ? 0 : 1)
                .description("1 while ingest waits for Kafka, the registry, the disk or its topic")
                .register(registry);
    }

    boolean isReading() {
        return heartbeats.get().stream().allMatch(beat -> beat.state() == Heartbeat.State.READING);
    }

    void committed(Commit commit) {
        counted.increment(commit.accepted());
        rejected.increment(commit.rejected());
        tombstones.increment((double) commit.tombstones());
        commits.record(commit.took());
    }

    synchronized String scrape() {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        for (Heartbeat beat : heartbeats.get()) {
            beat.lags()
                    .forEach((partition, lag) -> rows.add(
                            MultiGauge.Row.of(Tags.of("topic", beat.topic(), "partition", partition.toString()), lag)));
        }
        lags.register(rows, true);
        return registry.scrape();
    }

    private Counter records(String outcome) {
        return Counter.builder("cubeforest.ingest.records")
                .description("Records made durable since the start")
                .tag("outcome", outcome)
                .register(registry);
    }
}
