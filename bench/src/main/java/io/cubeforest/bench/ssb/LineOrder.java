package io.cubeforest.bench.ssb;

import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.Order;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A row of the flat table: a line item with its order's date, its customer's and supplier's places, and its part.
 *
 * @param day days since 1970-01-01
 * @param levels the values of the cube's text levels, in their order
 * @param measures the values of its measures, with money in cents and the discount in percent
 */
@SuppressWarnings("ArrayRecordComponent")
record LineOrder(int day, List<String> levels, long[] measures) {
    static final int CITIES_PER_NATION = 10;
    static final int BRANDS_PER_CATEGORY = 40;

    /** Streams the rows, holding only the dimension tables. */
    static void generate(double scale, Consumer<LineOrder> sink) {
        Distributions distributions = Distributions.getDefaultDistributions();
        TextPool text = new TextPool(1 << 16, distributions); // Only comments come from it.
        List<List<String>> nations = nations();
        List<List<String>> customers = new ArrayList<>();
        new CustomerGenerator(scale, 1, 1, distributions, text)
                .forEach(one -> customers.add(place(nations.get((int) one.getNationKey()), one.getCustomerKey())));
        List<List<String>> suppliers = new ArrayList<>();
        new SupplierGenerator(scale, 1, 1, distributions, text)
                .forEach(one -> suppliers.add(place(nations.get((int) one.getNationKey()), one.getSupplierKey())));
        List<List<String>> parts = new ArrayList<>();
        new PartGenerator(scale, 1, 1, distributions, text)
                .forEach(part -> parts.add(brand(part.getBrand().replace("Brand", "MFGR"), part.getPartKey())));

        Iterator<Order> orders = new OrderGenerator(scale, 1, 1, distributions, text).iterator();
        Order order = orders.next();
        for (LineItem item : new LineItemGenerator(scale, 1, 1, distributions, text)) {
            while (order.getOrderKey() != item.getOrderKey()) {
                order = orders.next();
            }
            List<String> levels = new ArrayList<>(9);
            levels.addAll(customers.get((int) order.getCustomerKey() - 1));
            levels.addAll(suppliers.get((int) item.getSupplierKey() - 1));
            levels.addAll(parts.get((int) item.getPartKey() - 1));
            long price = item.getExtendedPriceInCents();
            long discount = item.getDiscountPercent();
            sink.accept(new LineOrder(order.getOrderDate(), levels, new long[] {
                item.getQuantity(), discount, price, price * (100 - discount) / 100, price / item.getQuantity() * 6 / 10
            }));
        }
    }

    /** Returns each nation's region and name. */
    static List<List<String>> nations() {
        Distributions distributions = Distributions.getDefaultDistributions();
        List<String> regions = distributions.getRegions().getValues();
        List<List<String>> nations = new ArrayList<>();
        new NationGenerator(distributions, new TextPool(1 << 16, distributions))
                .forEach(nation -> nations.add(List.of(regions.get((int) nation.getRegionKey()), nation.getName())));
        return nations;
    }

    /** Returns in order every value that one of the {@link #levels} can have, whatever the scale. */
    static List<String> members(int level) {
        Stream<List<String>> paths = level < 6
                ? nations().stream()
                        .flatMap(nation -> IntStream.range(0, CITIES_PER_NATION).mapToObj(key -> place(nation, key)))
                : IntStream.range(0, 25 * BRANDS_PER_CATEGORY)
                        .mapToObj(n -> brand("MFGR#" + (1 + n % 5) + (1 + n / 5 % 5), n / 25));
        return paths.map(path -> path.get(level % 3)).distinct().sorted().toList();
    }

    static String city(String nation, long number) {
        return "%-9.9s".formatted(nation) + number % CITIES_PER_NATION;
    }

    private static List<String> place(List<String> nation, long key) {
        return List.of(nation.get(0), nation.get(1), city(nation.get(1), key).intern());
    }

    /** TPC-H's "Brand#MN" is this benchmark's category "MFGR#MN". */
    private static List<String> brand(String category, long key) {
        return Stream.of(
                        category.substring(0, category.length() - 1),
                        category,
                        category + (1 + key % BRANDS_PER_CATEGORY))
                .map(String::intern)
                .toList();
    }
}
