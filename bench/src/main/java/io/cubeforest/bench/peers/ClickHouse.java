package io.cubeforest.bench.peers;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Question;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** ClickHouse as a library, with raw rows or with a materialized view for each roll-up. */
public final class ClickHouse implements AutoCloseable {
    public static final String NAME = "clickhouse";

    private static final Map<String, String> TYPES = Map.of(
            "yr", "UInt16",
            "mon", "UInt32",
            "dy", "UInt16",
            "supplier", "LowCardinality(String)",
            "nation", "LowCardinality(String)",
            "customer", "String",
            "price", "Int64");
    private static final String SALE =
            String.join(", ", declare(List.of("yr", "mon", "dy", "supplier", "nation", "customer", "price")));
    private static final String SYNCED = "SETTINGS fsync_after_insert = 1, fsync_part_directory = 1";
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int MERGE_POLL_MILLIS = 10;

    private final PeerProcess process = new PeerProcess(NAME);
    private final int events;
    private final int batches;

    /** Parses the sales into a table in memory for each batch. */
    public ClickHouse(Path csv, int events) throws IOException {
        this.events = events;
        this.batches = (events + Forest.BATCH_SIZE - 1) / Forest.BATCH_SIZE;
        process.run(List.of(
                "CREATE DATABASE bench",
                "USE bench",
                // No contender may cache what a query found.
                "SET use_query_condition_cache = 0",
                "SET use_uncompressed_cache = 1, local_filesystem_read_method = 'pread'",
                // The views' own GROUP BY has summed each block already.
                "SET optimize_on_insert = 0, parallel_view_processing = 1, max_insert_threads = " + CORES,
                "CREATE TABLE parsed ENGINE Memory AS SELECT * FROM file('%s', CSV, '%s') SETTINGS max_threads = 1, max_insert_threads = 1"
                        .formatted(csv.toString().replace("'", "''"), SALE)));
        for (int batch = 0; batch < batches; batch++) {
            process.run("CREATE TABLE batch" + batch + " ENGINE Memory AS SELECT * FROM parsed LIMIT "
                    + Forest.BATCH_SIZE + " OFFSET " + batch * Forest.BATCH_SIZE
                    + " SETTINGS max_threads = 1, max_insert_threads = 1");
        }
    }

    private static List<String> declare(List<String> columns) {
        return columns.stream().map(column -> column + " " + TYPES.get(column)).toList();
    }

    public String version() throws IOException {
        return "ClickHouse " + process.run("SELECT version()").rows().get(0);
    }

    /** Returns the events a second into a table with no order, which is the quickest to fill. */
    public double ingestRaw() throws IOException, InterruptedException {
        process.run("CREATE TABLE unsorted (%s) ENGINE MergeTree ORDER BY tuple() %s".formatted(SALE, SYNCED));
        double rate = ingest("unsorted");
        Mismatch.check(
                NAME,
                "its count",
                List.of(Integer.toString(events)),
                process.run("SELECT count() FROM unsorted").rows());
        process.run("DROP TABLE unsorted SYNC");
        return rate;
    }

    /** Asks a table that is sorted for the questions, and merged into one part. */
    public void queryRaw(PeerQuestions questions, Duration warmUp) throws IOException {
        process.run(List.of(
                "CREATE TABLE sorted (%s) ENGINE MergeTree ORDER BY (yr, supplier, dy)"
                        .formatted(SALE.replace("customer String", "customer LowCardinality(String)")),
                "INSERT INTO sorted SELECT * FROM parsed",
                "OPTIMIZE TABLE sorted FINAL"));
        for (String key : questions.keys()) {
            questions.ask(
                    "clickhouse_raw", key, process, warmUp, query -> query.sql("sorted", "count()", "sum(price)"));
        }
    }

    /** Returns the events a second through the 24 views. The raw rows are not kept. */
    public double ingestViews() throws IOException, InterruptedException {
        process.run("CREATE TABLE feed (%s) ENGINE Null".formatted(SALE));
        for (Grain grain : Grain.ALL) {
            createView(FlatQuery.columns(grain));
        }
        return ingest("feed");
    }

    private void createView(List<String> columns) throws IOException {
        String keys = String.join(", ", columns);
        String comma = columns.isEmpty() ? "" : ", ";
        String order = columns.equals(List.of("dy", "supplier")) ? "supplier, dy" : keys;
        process.run(List.of(
                // Compact parts have fewer files to sync.
                "CREATE TABLE %s (%s n UInt64, s Int64) ENGINE SummingMergeTree ORDER BY (%s) %s, index_granularity = 1024, min_bytes_for_wide_part = '10G'"
                        .formatted(rollup(columns), String.join(", ", declare(columns)) + comma, order, SYNCED),
                "CREATE MATERIALIZED VIEW to_%s TO %<s AS SELECT %s count() n, sum(price) s FROM feed %s"
                        .formatted(rollup(columns), keys + comma, columns.isEmpty() ? "" : "GROUP BY " + keys)));
    }

    private static String rollup(List<String> columns) {
        return "by_" + String.join("_", columns);
    }

    /** Asks each question of its own view. Only a top ten has work enough for a second thread. */
    public void queryViews(PeerQuestions questions, Duration warmUp) throws IOException {
        for (String key : questions.keys()) {
            process.run("SET max_threads = " + (key.equals(Question.Kind.TOP10.key()) ? CORES : 1));
            questions.ask(
                    "clickhouse_views",
                    key,
                    process,
                    warmUp,
                    query -> query.sql(rollup(query.columns()), "sum(n)", "sum(s)"));
        }
    }

    /** Inserts each batch with a sync, and waits for the merges under way. */
    private double ingest(String table) throws IOException, InterruptedException {
        long start = System.nanoTime();
        process.run(IntStream.range(0, batches)
                .mapToObj(batch -> "INSERT INTO " + table + " SELECT * FROM batch" + batch)
                .toList());
        while (!process.run("SELECT 1 FROM system.merges LIMIT 1").rows().isEmpty()) {
            Thread.sleep(MERGE_POLL_MILLIS);
        }
        return events / Timing.secondsSince(start);
    }

    @Override
    public void close() throws IOException {
        process.close();
    }
}
