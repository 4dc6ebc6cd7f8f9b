package io.cubeforest.bench.workload;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** A point query: the count and sum of the group of one roll-up that a sale is in. */
public record Point(Grain grain, Sale sale, List<String> levels, List<Object> values) {
    /** Draws each query's roll-up and sale at random. */
    public static List<Point> draw(List<Sale> sales, int count, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() ->
                        of(Grain.ALL.get(random.nextInt(Grain.ALL.size())), sales.get(random.nextInt(sales.size()))))
                .limit(count)
                .toList();
    }

    public static Point of(Grain grain, Sale sale) {
        LocalDate day = LocalDate.ofEpochDay(sale.shipDay());
        Map<String, Object> members = Map.of(
                "year", (long) day.getYear(),
                "month", day.toString().substring(0, 7),
                "day", day.toString(),
                "supplier", sale.supplier().name(),
                "nation", sale.nation().name(),
                "customer", sale.customer().name());
        List<String> levels = grain.levels();
        return new Point(
                grain, sale, levels, levels.stream().<Object>map(members::get).toList());
    }

    public long key() {
        return grain.key(sale);
    }

    @Override
    public String toString() {
        return levels + " = " + values;
    }
}
