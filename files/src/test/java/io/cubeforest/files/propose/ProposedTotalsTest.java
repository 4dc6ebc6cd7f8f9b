package io.cubeforest.files.propose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.load.Loader;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exports in the layouts of shops, each loaded under the cube that is proposed for it. */
class ProposedTotalsTest {
    private record Line(String item, int quantity, int price) {
        int total() {
            return quantity * price;
        }
    }

    private record Order(int number, LocalDateTime time, String country, int shipping, List<Line> lines) {
        int total() {
            return shipping + lines.stream().mapToInt(Line::total).sum();
        }
    }

    private static final List<Order> ORDERS = orders(60);
    private static final long TOTAL = ORDERS.stream().mapToLong(Order::total).sum();
    private static final long SHIPPING =
            ORDERS.stream().mapToLong(Order::shipping).sum();

    private final Path directory;
    private final FileFixture files;
    private int stores;

    ProposedTotalsTest(@TempDir Path directory) {
        this.directory = directory;
        this.files = new FileFixture(directory);
    }

    private static List<Order> orders(int count) {
        Random random = new Random(3);
        return IntStream.range(0, count)
                .mapToObj(i -> new Order(
                        1000 + i,
                        LocalDateTime.of(2026, 2, 1, 23, 30)
                                .plusDays(i * 60L / count)
                                .plusMinutes(i % 20),
                        i % 3 == 0 ? "CA" : "US",
                        random.nextInt(4) == 0 ? 0 : 6,
                        random.ints(0, 8)
                                .distinct()
                                .limit(1 + random.nextInt(3))
                                .mapToObj(item -> new Line("item " + item, 1 + random.nextInt(3), 7 + item * 4))
                                .toList()))
                .toList();
    }

    private static List<String> rows(List<Order> orders, BiFunction<Order, Line, List<?>> cells) {
        return orders.stream()
                .flatMap(order -> order.lines().stream().map(line -> cells.apply(order, line)))
                .map(row -> row.stream().map(Object::toString).collect(Collectors.joining(",")))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static Object onFirst(Order order, Line line, Object value) {
        return line.equals(order.lines().get(0)) ? value : "";
    }

    private Path write(String header, List<String> rows) {
        return files.write("export", header + "\n" + String.join("\n", rows) + "\n");
    }

    private Path load(Path file) {
        files.cube = files.propose(file).cube();
        return loadUnder(files.cube, file);
    }

    private Path loadUnder(Cube cube, Path file) {
        Path store = directory.resolve("store" + stores++);
        files.cube = cube;
        try (InputTables tables = files.open(file)) {
            Loader.load(cube, tables, store, BadRows.refused(), false);
        }
        return store;
    }

    private static long sum(Path store, String measure) {
        return sum(store, measure, Filter.ALL);
    }

    private static long sum(Path store, String measure, Filter filter) {
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return ((BigDecimal) Query.builder()
                            .select(Expression.sum(measure))
                            .where(filter)
                            .build()
                            .run(snapshot)
                            .rows()
                            .get(0)
                            .get(0))
                    .longValueExact();
        }
    }

    @Test
    void anOrdersTotalOnEachOfItsLinesCountsOnceInAnyOrderOfRows() {
        List<String> rows = rows(
                ORDERS,
                (order, line) -> List.of(
                        order.number(),
                        order.time(),
                        order.shipping(),
                        order.total(),
                        line.item(),
                        line.quantity(),
                        line.price()));
        Collections.shuffle(rows, new Random(1));
        Path store = load(write("Order Number,Order Date,Shipping,Total,Item Name,Quantity,Item Cost", rows));
        assertThat(sum(store, "total")).isEqualTo(TOTAL);
        assertThat(sum(store, "shipping")).isEqualTo(SHIPPING);
        assertThat(sum(store, "revenue")).isEqualTo(TOTAL - SHIPPING);
        assertThatThrownBy(() -> sum(store, "item_cost")).hasMessageContaining("must not be added up");

        Path changed = write(
                "Order Number,Order Date,Shipping,Total,Item Name,Quantity,Item Cost",
                List.of("7,2026-03-01,0,9.00,tea,1,4", "7,2026-03-01,0,9,jam,1,5", "7,2026-03-01,0,5,rye,1,5"));
        assertThatThrownBy(() -> loadUnder(files.cube, changed))
                .hasMessageContaining("line 4, column 'total': '5' differs")
                .hasMessageContaining("1 of 3 rows");
    }

    @Test
    void twoOrdersAreEnoughToTellATotal() {
        List<String> rows = List.of("1,2026-03-01,tea,4,11", "1,2026-03-01,jam,6,11", "2,2026-03-02,tea,4,5");
        assertThat(sum(load(write("Invoice,Date,Item,Line Amount,Total", rows)), "total"))
                .isEqualTo(16);
    }

    @Test
    void receiptsMayBeNumberedAfreshEachDay() {
        List<Order> orders = orders(200);
        List<String> rows = rows(
                orders,
                (order, line) -> List.of(
                        order.time().toLocalDate(),
                        "R" + order.number() % 4,
                        line.item(),
                        line.total(),
                        order.total()));
        assertThat(sum(load(write("Date,Receipt No,Item,Line Total,Total", rows)), "total"))
                .isEqualTo(orders.stream().mapToLong(Order::total).sum());
    }

    @Test
    void fieldsOnAnOrdersFirstLineHoldForAllItsLinesAndForWhere() {
        String header = "Name,Country,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price";
        List<String> rows = rows(
                ORDERS,
                (order, line) -> List.of(
                        "#" + order.number(),
                        onFirst(order, line, order.country()),
                        onFirst(order, line, order.total()),
                        order.time() + "-08:00",
                        line.quantity(),
                        line.item(),
                        line.price()));
        Path file = write(header, rows);
        Path store = load(file);
        long inCanada = ORDERS.stream()
                .filter(order -> order.country().equals("CA"))
                .mapToLong(order -> order.total() - order.shipping())
                .sum();
        assertThat(sum(store, "revenue", Filter.equal("country", "CA"))).isEqualTo(inCanada);
        assertThat(sum(store, "total", Filter.equal("day", "2026-02-01")))
                .isEqualTo(ORDERS.get(0).total());

        Cube canada = CubeFile.parse(
                files.propose(file).yaml().replace("source:\n", "source:\n  where: country = 'CA'\n"), "cube");
        assertThat(sum(loadUnder(canada, file), "revenue")).isEqualTo(inCanada);

        Collections.reverse(rows);
        assertThatThrownBy(() -> loadUnder(canada, write(header, rows))).hasMessageContaining("are not together");
    }

    @Test
    void anOrdersNumberMayItselfStandOnItsFirstLineOnly() {
        Path store = load(write(
                "Order Reference,Order Date,Total,Product,Quantity,Unit Price",
                rows(
                        ORDERS,
                        (order, line) -> List.of(
                                onFirst(order, line, "S" + order.number()),
                                onFirst(order, line, order.time()),
                                onFirst(order, line, order.total()),
                                line.item(),
                                line.quantity(),
                                line.price()))));
        assertThat(sum(store, "total")).isEqualTo(TOTAL);
        assertThat(sum(store, "revenue")).isEqualTo(TOTAL - SHIPPING);
    }

    @Test
    void aPriceOfAllUnitsAndAChargeThatIsSplitEvenlyAreTheRowsOwn() {
        Path store = load(write(
                "order-id,purchase-date,sku,quantity,price,shipping",
                rows(
                        ORDERS,
                        (order, line) -> List.of(
                                order.number(),
                                order.time(),
                                line.item(),
                                line.quantity(),
                                line.total(),
                                order.shipping() / order.lines().size()))));
        assertThat(sum(store, "price")).isEqualTo(TOTAL - SHIPPING);
        assertThat(sum(store, "shipping")).isEqualTo(SHIPPING);
        assertThat(files.cube.findMeasure("revenue")).isEmpty();
    }

    @Test
    void currenciesAreNeverAddedUpEvenIfTheSampleHadOne() {
        String header = "Date,Amount,Currency,Converted Amount,Converted Currency";
        assertThat(sum(load(write(header, List.of("2026-03-01,10,usd,10,usd", "2026-03-02,4,usd,4,usd"))), "amount"))
                .isEqualTo(14);

        Path store = loadUnder(
                files.cube,
                write(
                        header,
                        List.of("2026-03-01,10,usd,10,usd", "2026-03-01,5,usd,5,usd", "2026-03-02,300,jpy,2,usd")));
        assertThatThrownBy(() -> sum(store, "amount"))
                .hasMessageContainingAll("'usd'", "'jpy'", "add currency to GROUP BY");
        assertThat(sum(store, "amount", Filter.equal("currency", "jpy"))).isEqualTo(300);
        assertThat(sum(store, "amount", Filter.equal("day", "2026-03-01"))).isEqualTo(15);
        assertThat(sum(store, "converted_amount")).isEqualTo(17);
    }

    private static String json(Order order, String kind, List<Line> lines) {
        return "{\"id\": %d, \"type\": \"%s\", \"created_at\": \"%s\", \"total\": %d, \"items\": [%s]}"
                .formatted(
                        order.number(),
                        kind,
                        order.time(),
                        order.total(),
                        lines.stream()
                                .map(line -> "{\"id\": \"%s\", \"quantity\": %d, \"price\": %d}"
                                        .formatted(line.item(), line.quantity(), line.price()))
                                .collect(Collectors.joining(", ")));
    }

    @Test
    void ordersInAnApisAnswerAreReadLineByLineAndOnlyWhenPaid() {
        String orders = ORDERS.stream()
                .flatMap(order -> Stream.of("paid", "shipped").map(kind -> json(order, kind, order.lines())))
                .collect(Collectors.joining(",\n"));
        Path store = load(files.write("export", "{\"total\": 120, \"next\": \"p2\", \"orders\": [\n" + orders + "]}"));
        assertThat(files.cube.source().each()).contains("orders.items");
        assertThat(sum(store, "revenue")).isEqualTo(TOTAL - SHIPPING);
        assertThat(sum(store, "total")).isEqualTo(TOTAL);
    }

    @Test
    void anOrderWithoutLinesKeepsItsTotal() {
        Path store = load(files.write(
                "export",
                ORDERS.stream()
                        .map(order -> json(order, "paid", order.number() == 1007 ? List.of() : order.lines()))
                        .collect(Collectors.joining("\n"))));
        assertThat(sum(store, "total")).isEqualTo(TOTAL);
    }

    @Test
    void timesWithSummerAndWinterOffsetsNameTheirRegion() {
        List<String> rows = rows(
                ORDERS,
                (order, line) ->
                        List.of(order.time().atZone(ZoneId.of("America/Denver")).toOffsetDateTime(), line.total()));
        assertThat(files.propose(write("Date,Amount", rows)).cube().timeZone().getId())
                .isEqualTo("America/Denver");
    }

    @Test
    void aFileOfChangesGetsACubeThatFollowsThem() {
        Path file = files.write("export", """
                {"op": "c", "before": null, "after": {"sold_at": "2026-03-01", "amount": 10}}
                {"op": "d", "before": {"sold_at": "2026-03-01", "amount": 10}, "after": null}
                """);
        assertThat(files.propose(file).cube().source().changes()).isTrue();
        assertThat(files.propose(file).badRows()).isZero();
    }

    @Test
    void aLargeFileIsSampledAllOverAndWhatTheSampleMissesStopsTheLoad() {
        Random random = new Random(4);
        List<String> rows = IntStream.range(0, 200_000)
                .mapToObj(i -> "%d,%s,c%d,\"a\nb\",%d"
                        .formatted(i, i < 150_000 ? "01/02/2026" : "13/02/2026", random.nextInt(100_000), 1 + i % 9))
                .collect(Collectors.toCollection(ArrayList::new));
        Path file = write("Order ID,Date,Customer,Note,Total", rows);
        Proposal proposal = files.propose(file);
        assertThat(proposal.sampled()).contains("from all over");
        assertThat(proposal.badRows()).isZero();
        assertThat(proposal.cube().dimensions().get(0).timeFormat()).isEqualTo("d/M/yyyy");
        assertThat(proposal.cube().findLevel("customer")).isPresent();

        Path repeated = write("Order ID,Date,Customer,Note,Total", List.of(rows.get(7), rows.get(8), rows.get(7)));
        assertThatThrownBy(() -> loadUnder(proposal.cube(), repeated))
                .hasMessageContaining("order_id '7' is in an earlier row too");
    }
}
