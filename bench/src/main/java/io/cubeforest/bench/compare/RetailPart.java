package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Duck;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.OnlineRetail;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.store.Batch;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/** Real sales, with their skew and their nulls, in the store and in DuckDB's raw rows. */
final class RetailPart {
    private static final Cube CUBE = OnlineRetail.CUBE;
    private static final int POINTS = 20_000;

    private record Lookup(List<String> levels, List<Object> values, String sql) {}

    private RetailPart() {}

    static void run(List<Batch> batches, Timing timing, Report report) throws Exception {
        long events = batches.stream().mapToLong(Batch::size).sum();
        String basis = String.format(Locale.ROOT, "%,d events of Online Retail", events);
        List<Lookup> practice = draw(batches, 2);
        List<Lookup> lookups = draw(batches, 1);
        try (Scratch scratch = new Scratch();
                Duck duck = new Duck()) {
            Path store = scratch.directory().resolve("store");
            Forest.ingest(store, batches);
            report.put(
                    "retail_events_per_s",
                    timing.medianOfRounds(() -> {
                        Scratch.delete(store);
                        return Forest.ingest(store, batches);
                    }),
                    basis);
            load(duck, batches);
            try (Forest forest = new Forest(store)) {
                Timing.Latency<Total> ours =
                        timing.latency(practice, lookups, lookup -> forest.point(lookup.levels(), lookup.values()));
                Timing.Latency<Total> theirs =
                        timing.latency(practice, lookups, lookup -> duck.total(lookup.sql(), lookup.values()));
                for (int i = 0;
                        i < Math.min(ours.answers().size(), theirs.answers().size());
                        i++) {
                    Mismatch.check(
                            "the store",
                            lookups.get(i),
                            theirs.answers().get(i),
                            ours.answers().get(i));
                }
                report.put("retail_point_us", ours.micros(), basis);
                report.put("retail_duckdb_point_us", theirs.micros(), basis);
            }
            report.ratio("retail_point_vs_duckdb", "retail_duckdb_point_us", "retail_point_us");
            report.put("retail_bytes_per_event", Forest.compact(store), "compacted");
        }
    }

    /** Leaves out a level where the event has no member. */
    private static List<Lookup> draw(List<Batch> batches, long seed) {
        Random random = new Random(seed);
        List<Node> nodes = Template.of(CUBE).nodes();
        int events = batches.stream().mapToInt(Batch::size).sum();
        List<Lookup> lookups = new ArrayList<>();
        while (lookups.size() < POINTS) {
            int event = random.nextInt(events);
            int batch = 0;
            for (; event >= batches.get(batch).size(); batch++) {
                event -= batches.get(batch).size();
            }
            List<String> levels = new ArrayList<>();
            List<Object> values = new ArrayList<>();
            StringBuilder sql = new StringBuilder("SELECT count(*), sum(revenue) FROM retail WHERE true");
            for (Level level : nodes.get(random.nextInt(nodes.size())).path()) {
                Object value = batches.get(batch).value(event, level);
                if (value != null) {
                    levels.add(level.name());
                    values.add(value);
                    sql.append(" AND \"").append(level.name()).append("\" = ?");
                }
            }
            lookups.add(new Lookup(levels, values, sql.toString()));
        }
        return lookups;
    }

    private static void load(Duck duck, List<Batch> batches) throws SQLException {
        duck.execute("""
                CREATE TABLE retail (year BIGINT, month TEXT, day TEXT, country TEXT, customer_id BIGINT,
                    stock_code TEXT, description TEXT, revenue DECIMAL(18, 3))""");
        try (DuckDBAppender appender = duck.appender("retail")) {
            for (Batch batch : batches) {
                for (int event = 0; event < batch.size(); event++) {
                    appender.beginRow();
                    for (Level level : CUBE.levels()) {
                        append(appender, batch.value(event, level));
                    }
                    append(appender, batch.value(event, CUBE.measures().get(1)));
                    appender.endRow();
                }
            }
        }
        duck.execute("CHECKPOINT");
    }

    private static void append(DuckDBAppender appender, @Nullable Object value) throws SQLException {
        if (value == null) {
            appender.appendNull();
        } else if (value instanceof BigDecimal decimal) {
            appender.append(decimal);
        } else if (value instanceof Number number) {
            appender.append(number.longValue());
        } else {
            appender.append(value.toString());
        }
    }
}
