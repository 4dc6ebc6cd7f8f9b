package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Column;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Operator;
import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.query.Scan;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.PathChoice;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Scans through the Java API, on more events than one stripe holds. Event {@code n} is known without storing it. */
class ScanTest {
    private static final String YAML = """
            name: sales
            keep_events: true
            dimensions:
              - {name: time, type: time, field: sold_at, levels: [month, day]}
              - {name: buyer, levels: [{name: customer, type: integer}]}
            measures: [{name: price, scale: 2}, units]
            attributes: [{name: line, type: integer}, note, {name: sold_at, type: timestamp}]
            forest: {trees: [month/day]}
            """;
    private static final Cube CUBE = CubeFile.parse(YAML, "scans");
    private static final int EVENTS = 1_200_000;
    private static final SimulatedDisk DISK = new SimulatedDisk();
    private static Snapshot snapshot;

    /** Customer 0 has a third of the events, and each other a few dozen. */
    private static long customer(long n) {
        return n % 3 == 0 ? 0 : n * 7919 % 30_011;
    }

    private static long second(long n) {
        return n * 31 % 200 * 86_400 + n % 86_400;
    }

    private static long cents(long n) {
        return n * 2_654_435_761L % 1_000_003 - 1000;
    }

    private static void write(SimulatedDisk disk, int events) {
        try (StoreWriter writer = StoreWriter.open(disk, CUBE, Runnable::run)) {
            Batch batch = new Batch(CUBE, events / 3);
            for (long n = 0; n < events; n++) {
                batch.setInstant(CUBE.dimensions().get(0), second(n))
                        .setTimestamp(CUBE.attribute("sold_at"), second(n) * 1_000_000)
                        .setInteger(CUBE.level("customer"), customer(n))
                        .setUnscaled(CUBE.measure("price"), cents(n))
                        .setUnscaled(CUBE.measure("units"), n % 7 - 2)
                        .setInteger(CUBE.attribute("line"), n)
                        .setText(CUBE.attribute("note"), "n" + n % 5)
                        .add();
                if (batch.isFull()) {
                    writer.append(batch);
                    batch.clear();
                }
            }
            writer.commit(Progress.NONE);
            writer.compact();
        }
    }

    private static Snapshot open(SimulatedDisk disk) {
        try (StoreReader reader = new StoreReader(disk)) {
            return reader.snapshot();
        }
    }

    @BeforeAll
    static void fill() {
        write(DISK, EVENTS);
        snapshot = open(DISK);
    }

    private static LongStream all() {
        return LongStream.range(0, EVENTS);
    }

    private static List<Object> column(Query.Builder query) {
        return query.build().run(snapshot).rows().stream()
                .map(row -> row.get(0))
                .toList();
    }

    private static Query.Builder lines(Filter filter) {
        return Query.builder().select(Expression.column("line")).where(filter);
    }

    @Test
    void aMemberWithFewEventsIsReadFromItsListOfRows() {
        Filter few = Filter.and(
                new Filter.In("customer", List.of(1, 17, 30_010)), Filter.between("month", "1970-02", "1970-07"));
        assertThat(column(lines(few)))
                .isEqualTo(
                        all().filter(n -> List.of(1L, 17L, 30_010L).contains(customer(n)) && second(n) >= 31 * 86_400)
                                .boxed()
                                .toList());
        List<Object> plan =
                lines(few).build().analyze(snapshot, Budget.DEFAULT).rows().get(0);
        assertThat(plan.get(1)).isEqualTo("(scan, index on customer)");
        assertThat((Long) plan.get(5)).isLessThan(200);
        Query many = Query.builder()
                .select(Expression.count())
                .where(Filter.equal("customer", 0))
                .build();
        assertThat(many.explain(snapshot, Budget.DEFAULT).rows().get(0).get(1)).isEqualTo(PathChoice.SCAN);
        assertThat(many.run(snapshot).rows().get(0))
                .containsExactly(all().filter(n -> customer(n) == 0).count());
        snapshot.verify();
    }

    @Test
    void findsTheFirstEventsOfAnOrder() {
        Query.Builder dearest = lines(Filter.equal("note", "n3"))
                .orderBy(Expression.column("price"), Query.Direction.DESCENDING)
                .offset(5)
                .limit(20);
        assertThat(column(dearest))
                .isEqualTo(all().filter(n -> n % 5 == 3)
                        .boxed()
                        .sorted(Comparator.comparingLong(n -> -cents(n)))
                        .skip(5)
                        .limit(20)
                        .toList());
        assertThat(column(lines(Filter.ALL).limit(20_000))).hasSize(20_000).doesNotHaveDuplicates();
    }

    @Test
    void dividesEachEventAsBigDecimalDoes() {
        Expression ratio = new Arithmetic(
                Expression.column("price"),
                Operator.DIVIDE,
                new Arithmetic(Expression.column("units"), Operator.MULTIPLY, new Expression.Literal(32L)));
        assertThat(column(Query.builder().select(new Expression.AggregateOf(Expression.Function.SUM, ratio))))
                .containsExactly(all().filter(n -> n % 7 != 2)
                        .mapToObj(n -> BigDecimal.valueOf(cents(n), 2)
                                .divide(BigDecimal.valueOf((n % 7 - 2) * 32), 8, RoundingMode.HALF_EVEN))
                        .reduce(BigDecimal.ZERO, BigDecimal::add));
    }

    @Test
    void countsDistinctValuesInPassesAndRefusesAPercentileThatDoesNotFit() {
        Budget small = new Budget(8 << 20, () -> {});
        List<Object> found = new ArrayList<>();
        RowSink sink = new RowSink() {
            @Override
            public void columns(List<Column> columns) {}

            @Override
            public void row(List<Object> values) {
                found.addAll(values);
            }
        };
        Query.builder()
                .select(new Expression.Aggregate(Expression.Function.COUNT_DISTINCT, "line"))
                .build()
                .run(snapshot, small, sink);
        assertThat(found).containsExactly((long) EVENTS);
        Query median = Query.builder()
                .select(Expression.median(Expression.column("line")))
                .build();
        assertThatThrownBy(() -> median.run(snapshot, small, sink)).hasMessageContaining("memory limit");
        assertThat(median.run(snapshot).rows().get(0)).containsExactly(new BigDecimal("599999.5"));
    }

    @Test
    void stopsAtACheckpointWhileOtherThreadsScan() {
        int[] checkpoints = {0};
        Budget cancelled = new Budget(1 << 26, () -> {
            if (++checkpoints[0] > 16) {
                throw new CancellationException();
            }
        });
        Scan scan = Scan.ofGroups(Condition.TRUE, List.of(Expression.column("note")), List.of());
        assertThatThrownBy(() -> snapshot.scan(scan, cancelled, groups -> {}))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aRebuildTurnsAttributesIntoLevelsAndLevelsIntoAttributes() {
        SimulatedDisk disk = new SimulatedDisk();
        write(disk, 9000);
        String yaml = """
                name: sales
                keep_events: true
                dimensions: [{name: time, type: time, field: sold_at, levels: [day, hour]}, {name: kind, levels: [note]}]
                measures: [units]
                attributes: [{name: customer, type: integer}, {name: line, type: integer}, {name: coupon, optional: true}]
                forest: {order: [time, kind]}
                """;
        Derive.run(disk, CubeFile.parse(yaml, "next"), null, true, (read, events) -> {}, Runnable::run);
        Snapshot rebuilt = open(disk);
        rebuilt.verify();
        NaiveRollup.assertKeeps(
                rebuilt,
                LongStream.range(0, 9000)
                        .mapToObj(n -> {
                            String time = LocalDateTime.ofEpochSecond(second(n), 0, ZoneOffset.UTC)
                                    .toString();
                            return Map.<String, Object>of(
                                    "day",
                                    time.substring(0, 10),
                                    "hour",
                                    time.substring(0, 13),
                                    "note",
                                    "n" + n % 5,
                                    "units",
                                    BigDecimal.valueOf(n % 7 - 2),
                                    "customer",
                                    customer(n),
                                    "line",
                                    n);
                        })
                        .toList());
        assertThatThrownBy(() -> Derive.run(
                        disk,
                        CubeFile.parse(yaml.replace("line, type: integer", "line"), "next"),
                        null,
                        true,
                        (read, events) -> {},
                        Runnable::run))
                .hasMessageContaining("no attribute like 'line'");
    }
}
