package io.cubeforest.service.metrics;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.status.Status;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The query service's metrics. A request costs one map look-up and one timer update; all else is read on a scrape. */
public final class ServerMetrics implements AutoCloseable {
    private static final Duration[] BUCKETS = LongStream.of(
                    50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 50_000, 250_000, 1_000_000, 10_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1_000))
            .toArray(Duration[]::new);
    private static final Duration VIEW_TIMEOUT = Duration.ofSeconds(2);

    private record Series(String protocol, String call, String status) {}

    private final Engine engine;
    private final PrometheusMeterRegistry registry = Metrics.registry();
    private final Map<Series, Timer> timers = new ConcurrentHashMap<>();
    private final TuningMetrics tuning = new TuningMetrics(registry);
    private final MultiGauge offsets;
    private volatile @Nullable SnapshotVersion scraped;
    private volatile Status.@Nullable Stored stored;

    public ServerMetrics(Engine engine) {
        this.engine = engine;
        snapshotGauge("cubeforest.ready", "1 while there is a snapshot to answer from", 0, version -> 1);
        snapshotGauge("cubeforest.snapshot.id", "The snapshot that is served", Double.NaN, version ->
                (double) version.snapshot());
        snapshotGauge(
                "cubeforest.snapshot.age.seconds",
                "The time since it was committed",
                Double.NaN,
                version -> version.ageMillis() / 1e3);
        storeGauge("cubeforest.snapshot.events", "The events that it counts", Status.Stored::events);
        storeGauge("cubeforest.snapshot.bytes", "The size of its segments", Status.Stored::bytes);
        storeGauge(
                "cubeforest.snapshot.event.bytes",
                "Those of the bytes that kept events take",
                store -> Objects.requireNonNullElse(store.eventBytes(), 0L));
        this.offsets = MultiGauge.builder("cubeforest.snapshot.next.offset")
                .description("The first offset of a partition that it does not hold")
                .register(registry);
    }

    /** Counts a request. Each label must come from a fixed set and never from a client, which bounds the series. */
    public void record(String protocol, String call, String status, long nanos) {
        Series series = new Series(protocol, call, status);
        Timer timer = timers.get(series);
        if (timer == null) {
            timer = timers.computeIfAbsent(series, this::timer);
        }
        timer.record(nanos, TimeUnit.NANOSECONDS);
    }

    public TuningMetrics tuning() {
        return tuning;
    }

    /** Adds a gauge, which is read on each scrape. */
    public void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    /** Returns every metric, in Prometheus's text format. */
    public synchronized String scrape() {
        SnapshotVersion version = currentVersion();
        scraped = version;
        stored = version == null ? null : currentStore();
        List<Offset> reached = version == null ? List.of() : version.offsets();
        offsets.register(reached.stream().map(ServerMetrics::row).toList(), true);
        return registry.scrape();
    }

    @Override
    public void close() {
        registry.close();
    }

    private @Nullable SnapshotVersion currentVersion() {
        if (!engine.isReady()) {
            return null;
        }
        try (View view = engine.views().covering(List.of(), engine.newContext(VIEW_TIMEOUT))) {
            return view.version();
        } catch (CubeforestException notReadyAfterAll) {
            return null;
        }
    }

    private Status.@Nullable Stored currentStore() {
        try {
            return engine.views().statusProvider().status().store();
        } catch (CubeforestException notReadyAfterAll) {
            return null;
        }
    }

    private void storeGauge(String name, String description, ToLongFunction<Status.Stored> value) {
        gauge(name, description, () -> {
            Status.Stored store = stored;
            return store == null ? Double.NaN : (double) value.applyAsLong(store);
        });
    }

    private void snapshotGauge(
            String name, String description, double withoutSnapshot, ToDoubleFunction<SnapshotVersion> value) {
        gauge(name, description, () -> {
            SnapshotVersion version = scraped;
            return version == null ? withoutSnapshot : value.applyAsDouble(version);
        });
    }

    private Timer timer(Series series) {
        return Timer.builder("cubeforest.requests")
                .description("Requests, from arrival to the end of the answer")
                .tags("protocol", series.protocol(), "call", series.call(), "status", series.status())
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    private static MultiGauge.Row<Number> row(Offset offset) {
        return MultiGauge.Row.of(
                Tags.of("topic", offset.topic(), "partition", Integer.toString(offset.partition())),
                offset.nextOffset());
    }
}
