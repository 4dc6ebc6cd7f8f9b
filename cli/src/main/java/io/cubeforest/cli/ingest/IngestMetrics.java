package io.cubeforest.cli.ingest;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.service.metrics.Metrics;
import io.cubeforest.service.metrics.TuningMetrics;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Ingest's Prometheus metrics, over all the stores that the process writes. */
final class IngestMetrics {
    private final PrometheusMeterRegistry registry = Metrics.registry();
    private final Supplier<List<Heartbeat>> heartbeats;
    private final Supplier<List<Path>> stores;
    private final Counter counted = records("counted");
    private final Counter rejected = records("rejected");
    private final Counter tombstones = records("tombstone");
    private final Counter leftOut = records("left_out");
    private final Map<String, ToLongFunction<ChangeCounts>> changeOutcomes = Map.of(
            "removed", ChangeCounts::removed,
            "unmatched", ChangeCounts::unmatched,
            "stale", ChangeCounts::stale,
            "moved", ChangeCounts::moved,
            "unknown_value", ChangeCounts::unknownValues);
    private final Counter expired = Counter.builder("cubeforest.ingest.expired")
            .description("Counted records that were past the retention when they came, and so not stored")
            .register(registry);
    private final Timer commits = Timer.builder("cubeforest.ingest.commits")
            .description("The time to make a batch durable")
            .register(registry);
    private final TuningMetrics tuning = new TuningMetrics(registry);
    private final MultiGauge lags = MultiGauge.builder("cubeforest.ingest.lag")
            .description("Offsets that can be read and are not yet in the store")
            .register(registry);

    private final MultiGauge warnings = MultiGauge.builder("cubeforest.ingest.field.warning")
            .description("1 for a field that status warns of, such as one that no record has had")
            .register(registry);

    IngestMetrics(Supplier<List<Heartbeat>> heartbeats, Supplier<List<Path>> stores) {
        this.heartbeats = heartbeats;
        this.stores = stores;
        changeOutcomes.keySet().forEach(this::changes);
        Gauge.builder("cubeforest.ingest.waiting", () -> isReading() ? 0 : 1)
                .description("1 while ingest waits for Kafka, the registry, the disk or its topic")
                .register(registry);
        Gauge.builder(
                        "cubeforest.ingest.erasures",
                        () -> stores.get().stream()
                                .mapToInt(IngestMetrics::erasures)
                                .sum())
                .description("The erasures that its stores have made")
                .register(registry);
    }

    boolean isReading() {
        return heartbeats.get().stream().allMatch(beat -> beat.state() == Heartbeat.State.READING);
    }

    void committed(Commit commit) {
        counted.increment(commit.accepted());
        expired.increment((double) commit.expired());
        rejected.increment(commit.rejected());
        tombstones.increment((double) commit.tombstones());
        leftOut.increment((double) commit.leftOut());
        changeOutcomes.forEach(
                (outcome, count) -> changes(outcome).increment((double) count.applyAsLong(commit.changes())));
        commits.record(commit.took());
    }

    void tuned(boolean succeeded) {
        tuning.tuned(succeeded);
    }

    synchronized String scrape() {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        for (Heartbeat beat : heartbeats.get()) {
            beat.lags()
                    .forEach((partition, lag) -> rows.add(
                            MultiGauge.Row.of(Tags.of("topic", beat.topic(), "partition", partition.toString()), lag)));
        }
        lags.register(rows, true);
        warnings.register(
                stores.get().stream()
                        .flatMap(IngestMetrics::fieldsWarnedOf)
                        .distinct()
                        .map(field -> MultiGauge.Row.of(Tags.of("field", field), 1))
                        .toList(),
                true);
        return registry.scrape();
    }

    private static Stream<String> fieldsWarnedOf(Path store) {
        try {
            return StoreStatus.progress(store).warnings().stream().map(FieldNote::field);
        } catch (CubeforestException notThereNow) {
            return Stream.empty();
        }
    }

    private static int erasures(Path store) {
        try {
            return StoreStatus.erasures(store).size();
        } catch (CubeforestException notThereNow) {
            return 0;
        }
    }

    private Counter changes(String outcome) {
        return Counter.builder("cubeforest.ingest.changes")
                .description("What updates and deletes have done since the start")
                .tag("outcome", outcome)
                .register(registry);
    }

    private Counter records(String outcome) {
        return Counter.builder("cubeforest.ingest.records")
                .description("Records made durable since the start")
                .tag("outcome", outcome)
                .register(registry);
    }
}
