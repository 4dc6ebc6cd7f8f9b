package io.cubeforest.bench.pinot;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.apache.pinot.core.query.request.context.QueryContext;
import org.apache.pinot.core.query.request.context.utils.QueryContextConverterUtils;
import org.apache.pinot.spi.config.table.StarTreeIndexConfig;

/**
 * Runs and times statements for the benchmark, as {@code bench/peers/peer} describes. Besides queries, it takes
 * {@code BUILD events segments tree... FROM file}, where a tree such as {@code yr,nation:100} ends in its bound on leaves. A query
 * with the option {@code inline} runs without a worker thread.
 */
public final class PinotShell {
    private static final Duration QUERY_MAX = Duration.ofMinutes(1);

    private final StarTreeTable table;

    private PinotShell(ExecutorService workers) {
        this.table = new StarTreeTable(workers);
    }

    public static void main(String[] args) throws Exception {
        // As many as a server has.
        ExecutorService workers =
                Executors.newFixedThreadPool(2 * Runtime.getRuntime().availableProcessors());
        try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
            PinotShell shell = new PinotShell(workers);
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                List<String> replies = new ArrayList<>();
                for (String statement : line.split("\t", -1)) {
                    replies.add(statement.startsWith("BUILD ") ? shell.build(statement) : shell.query(statement));
                }
                System.out.println(String.join("\n", replies));
            }
        } finally {
            workers.shutdownNow();
        }
    }

    private String build(String statement) throws Exception {
        String[] clauses = statement.split(" FROM ", 2);
        List<String> words = List.of(clauses[0].split(" ", -1));
        List<Object[]> rows = SaleRows.read(Path.of(clauses[1]), Integer.parseInt(words.get(1)));
        List<StarTreeIndexConfig> trees = words.stream()
                .skip(3)
                .map(tree -> tree.split(":", -1))
                .map(tree -> StarTreeTable.tree(List.of(tree[0].split(",", -1)), Integer.parseInt(tree[1])))
                .toList();
        long start = System.nanoTime();
        table.build(
                rows, Integer.parseInt(words.get(2)), trees, Path.of("segments").toAbsolutePath());
        return Long.toString(System.nanoTime() - start);
    }

    /** Parsing is a broker's work, and so is off the clock. */
    private String query(String sql) throws TimeoutException {
        QueryContext query = QueryContextConverterUtils.getQueryContext(sql);
        query.setEndTimeMs(System.currentTimeMillis() + QUERY_MAX.toMillis());
        boolean inline = query.getQueryOptions().containsKey("inline");
        long start = System.nanoTime();
        List<Object[]> rows = table.query(query, inline);
        StringBuilder reply = new StringBuilder().append(System.nanoTime() - start);
        for (Object[] row : rows) {
            reply.append(Arrays.stream(row).map(PinotShell::spell).collect(Collectors.joining("\t", "|", "")));
        }
        return reply.toString();
    }

    /** Pinot's sums are doubles, which hold these whole numbers exactly. */
    private static String spell(Object value) {
        return value instanceof Double sum ? new BigDecimal(sum).toPlainString() : value.toString();
    }
}
