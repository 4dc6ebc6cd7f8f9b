package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cubeforest.rollup.Budget;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random cubes, forests, batches, merges and statements against DuckDB on the flat table, by forest and by scan.
 * {@code -Dseeds=N} runs more seeds, and {@code -Dseed=S} starts from another.
 */
class DifferentialTest {
    private static final int STATEMENTS_PER_ROUND = 20;

    private static FlatTable reference;

    static LongStream seeds() {
        long first = Long.getLong("seed", 0);
        return LongStream.range(first, first + Long.getLong("seeds", 20));
    }

    @BeforeAll
    static void open() throws SQLException {
        reference = new FlatTable();
    }

    @AfterAll
    static void close() throws SQLException {
        reference.close();
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsSqlDoesOnTheEvents(long seed, @TempDir Path directory) throws SQLException {
        RandomSales sales = new RandomSales(seed);
        List<String> events = new ArrayList<>();
        // With no budget for pairs of levels, whatever crosses two dimensions is a scan.
        String scannedCube =
                sales.cubeFile.replaceFirst("(?s)forest:.*", "keep_events: true\nforest: {size_budget: 0}");
        try (TestStore store = new TestStore(directory.resolve("forest"), sales.cubeFile);
                TestStore scanned = new TestStore(directory.resolve("events"), scannedCube)) {
            for (int round = 0; round < 2; round++) {
                for (int batches = sales.pick(List.of(1, 3, 10)); batches > 0; batches--) {
                    String[] batch = Stream.generate(sales::event)
                            .limit(sales.pick(List.of(1, 20, 150)))
                            .toArray(String[]::new);
                    store.add(batch);
                    scanned.add(batch);
                    events.addAll(List.of(batch));
                }
                if (sales.random.nextInt(3) == 0) {
                    store.writer.compact();
                    scanned.writer.compact();
                }
                reference.fill(sales.cube, events);
                RandomStatements statements = new RandomStatements(sales, reference.ask("SELECT * FROM sales"));
                for (int i = 0; i < STATEMENTS_PER_ROUND; i++) {
                    RandomStatements.Drawn drawn = statements.next();
                    try {
                        var expected = reference.ask(drawn.sql());
                        compare(drawn, store.result(Budget.DEFAULT, drawn.sql()).rows(), expected);
                        compare(
                                drawn,
                                scanned.result(Budget.DEFAULT, drawn.sql()).rows(),
                                expected);
                    } catch (AssertionError | RuntimeException | SQLException e) {
                        throw new AssertionError(
                                "seed %d: %s%non %s%n%s".formatted(seed, drawn.sql(), sales.cubeFile, e), e);
                    }
                }
            }
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void scansAsSqlDoes(long seed, @TempDir Path directory) throws SQLException {
        RandomSales sales = new RandomSales(seed);
        RandomScans scans = new RandomScans(sales);
        List<String> events = new ArrayList<>();
        try (TestStore store = new TestStore(directory, scans.cubeFile)) {
            for (int batches = sales.pick(List.of(1, 3, 8)); batches > 0; batches--) {
                String[] batch = Stream.generate(scans::event)
                        .limit(sales.pick(List.of(1, 20, 150, seed % 5 == 0 ? 5000 : 40)))
                        .toArray(String[]::new);
                store.add(batch);
                events.addAll(List.of(batch));
            }
            if (sales.random.nextBoolean()) {
                store.writer.compact();
            }
            reference.fill(scans.cube, events);
            List<List<Object>> rows = reference.ask("SELECT * FROM sales");
            compare(
                    new RandomStatements.Drawn("", scans.cube.columns().size(), ""),
                    store.result(Budget.DEFAULT, "SELECT * FROM sales").rows(),
                    rows);
            for (int i = 0; i < 2 * STATEMENTS_PER_ROUND; i++) {
                String sql = scans.next(rows);
                try {
                    List<List<Object>> ours = store.result(Budget.DEFAULT, sql).rows();
                    assertThat(ours.stream()
                                    .map(row -> exactPart(row, row.size()))
                                    .toList())
                            .isEqualTo(reference.ask(sql).stream()
                                    .map(row -> exactPart(row, row.size()))
                                    .toList());
                } catch (AssertionError | RuntimeException | SQLException e) {
                    throw new AssertionError("seed %d: %s%non %s%n%s".formatted(seed, sql, scans.cubeFile, e), e);
                }
            }
        }
    }

    private static void compare(RandomStatements.Drawn drawn, List<List<Object>> ours, List<List<Object>> theirs) {
        int exact = drawn.exactColumns();
        List<List<Object>> actual = drawn.order().isEmpty() ? sorted(ours, exact) : ours;
        List<List<Object>> expected = drawn.order().isEmpty() ? sorted(theirs, exact) : theirs;
        assertThat(actual.stream().map(row -> exactPart(row, exact)).toList())
                .isEqualTo(expected.stream().map(row -> exactPart(row, exact)).toList());
        for (int i = 0; i < actual.size(); i++) {
            double quotient = quotient(expected.get(i), exact);
            assertThat(quotient(actual.get(i), exact)).isCloseTo(quotient, within(1e-6 + Math.abs(quotient) * 1e-12));
        }
    }

    private static List<List<Object>> sorted(List<List<Object>> rows, int exact) {
        return rows.stream()
                .sorted(Comparator.<List<Object>, String>comparing(row -> exactPart(row, exact))
                        .thenComparingDouble(row -> quotient(row, exact)))
                .toList();
    }

    private static String exactPart(List<Object> row, int exact) {
        return row.subList(0, exact).stream()
                .map(value -> value instanceof Number
                        ? new BigDecimal(value.toString()).stripTrailingZeros().toPlainString()
                        : value == null ? "NULL" : FlatTable.quoted((String) value))
                .toList()
                .toString();
    }

    /** Returns the column after the exact ones, with a stand-in for none, for null and for DuckDB's 0 / 0. */
    private static double quotient(List<Object> row, int exact) {
        double quotient =
                row.size() > exact && row.get(exact) instanceof Number number ? number.doubleValue() : Double.NaN;
        return Double.isNaN(quotient) ? -1e99 : quotient;
    }
}
