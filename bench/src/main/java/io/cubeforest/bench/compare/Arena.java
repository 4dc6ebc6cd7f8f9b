package io.cubeforest.bench.compare;

import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.peers.FlatSales;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the parts of a run share. Whatever is costly is made when a part first asks for it. */
final class Arena implements AutoCloseable {
    static final int POINTS = 20_000;

    final double scale;
    final Timing timing;
    final Report report;
    final List<Sale> sales;
    final List<String> versions = new ArrayList<>();

    private final Scratch scratch = new Scratch();
    private final Map<Integer, Truth> truths = new HashMap<>();
    private @Nullable Broker broker;

    Arena(double scale, Timing timing, Report report) throws IOException {
        this.scale = scale;
        this.timing = timing;
        this.report = report;
        this.sales = Tpch.sales(scale);
    }

    /** Returns where the store of all sales is kept. */
    Path store() {
        return scratch.directory().resolve("store");
    }

    /** Returns a file of all sales, as {@link FlatSales}. */
    Path flatSales() throws IOException {
        Path file = scratch.directory().resolve("flat.csv");
        if (!Files.exists(file)) {
            FlatSales.write(sales, file);
        }
        return file;
    }

    List<Sale> prefix(int events) {
        return sales.subList(0, Math.min(events, sales.size()));
    }

    /** Returns the tenth of a prefix on which its contender warms up. */
    static List<Sale> practice(List<Sale> prefix) {
        return prefix.subList(0, (prefix.size() + 9) / 10);
    }

    Truth truth(List<Sale> prefix) {
        return truths.computeIfAbsent(prefix.size(), size -> Truth.of(prefix, Math.min(POINTS, size)));
    }

    String basis(List<Sale> prefix) {
        return String.format(
                Locale.ROOT, "%s %,d events", prefix.size() < sales.size() ? "first" : "all", prefix.size());
    }

    /** Reports a contender's median point latency, having checked every answer that was timed. */
    void points(String contender, List<Sale> prefix, Function<Point, Total> ask) {
        Truth truth = truth(prefix);
        Timing.Latency<Total> latency =
                timing.latency(Point.draw(prefix, truth.points().size(), 2), truth.points(), ask);
        truth.check(contender, latency.answers());
        String basis = String.format(
                Locale.ROOT, "%,d queries on %s", latency.answers().size(), basis(prefix));
        report.put(contender + "_point_us", latency.micros(), basis);
        report.put(contender + "_point_p99_us", latency.p99Micros(), basis);
    }

    Broker broker() throws IOException, InterruptedException {
        if (broker == null) {
            broker = new Broker();
            versions.add("Kafka " + Broker.version());
        }
        return broker;
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            if (broker != null) {
                broker.close();
            }
        }
    }
}
