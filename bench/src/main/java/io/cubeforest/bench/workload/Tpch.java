package io.cubeforest.bench.workload;

import io.cubeforest.bench.workload.Sale.Member;
import io.cubeforest.bench.workload.Sale.Part;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.store.Batch;
import io.trino.tpch.Customer;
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

/** Generates TPC-H sales in the order of their orders. Scale 1 has 6,001,215. */
public final class Tpch {
    /** Ship date by supplier by customer, with members as text: the full forest has 24 nodes. */
    public static final Cube CUBE = CubeFile.parse("""
            name: sales
            dimensions:
              - {name: time, type: time, field: ship_date, levels: [year, month, day]}
              - {name: seller, levels: [supplier]}
              - {name: buyer, levels: [nation, customer]}
            measures:
              - {name: price, scale: 2}
            """, "the TPC-H cube");

    private static final long SECONDS_PER_DAY = 86_400;
    private static final Distributions DISTRIBUTIONS = Distributions.getDefaultDistributions();

    // Only comments come from the pool, and the standard one takes 300 MB.
    private static final TextPool TEXT = new TextPool(1 << 16, DISTRIBUTIONS);

    private Tpch() {}

    /** Returns the cube with other settings in place of its forest. */
    public static Cube cubeWith(String settings) {
        return CubeFile.parse(
                settings + "\n" + CubeFile.format(CUBE).replace(CubeFile.format(CUBE.forest()), ""), "the TPC-H cube");
    }

    /** Returns all sales, at about 45 bytes of heap each. */
    public static List<Sale> sales(double scale) {
        List<Sale> sales = new ArrayList<>();
        generate(scale, sales::add);
        return sales;
    }

    /** Returns all sales in batches of {@link #CUBE}, at about 100 bytes of heap each. */
    public static List<Batch> batches(double scale, int batchSize) {
        return batches(sales(scale), batchSize);
    }

    /** Returns the sales in batches of {@link #CUBE}. */
    public static List<Batch> batches(List<Sale> sales, int batchSize) {
        List<Batch> batches = new ArrayList<>();
        sales.forEach(sale -> {
            if (batches.isEmpty() || batches.get(batches.size() - 1).isFull()) {
                batches.add(new Batch(CUBE, batchSize));
            }
            add(sale, batches.get(batches.size() - 1));
        });
        return batches;
    }

    /** Streams the sales, holding only the dimension tables. */
    public static void generate(double scale, Consumer<Sale> sink) {
        List<Member> nations = new ArrayList<>();
        new NationGenerator(DISTRIBUTIONS, TEXT)
                .forEach(nation -> nations.add(new Member((int) nation.getNationKey(), nation.getName())));
        List<Member> suppliers = new ArrayList<>();
        new SupplierGenerator(scale, 1, 1, DISTRIBUTIONS, TEXT)
                .forEach(supplier -> suppliers.add(new Member((int) supplier.getSupplierKey(), supplier.getName())));
        List<Member> customers = new ArrayList<>();
        List<Member> homes = new ArrayList<>();
        for (Customer customer : new CustomerGenerator(scale, 1, 1, DISTRIBUTIONS, TEXT)) {
            customers.add(new Member((int) customer.getCustomerKey(), customer.getName()));
            homes.add(nations.get((int) customer.getNationKey()));
        }
        List<String> types = DISTRIBUTIONS.getPartTypes().getValues();
        List<Part> parts = new ArrayList<>();
        new PartGenerator(scale, 1, 1, DISTRIBUTIONS, TEXT)
                .forEach(part ->
                        parts.add(new Part((int) part.getPartKey(), types.indexOf(part.getType()), part.getSize())));

        Iterator<Order> orders = new OrderGenerator(scale, 1, 1, DISTRIBUTIONS, TEXT).iterator();
        Order order = orders.next();
        for (LineItem item : new LineItemGenerator(scale, 1, 1, DISTRIBUTIONS, TEXT)) {
            while (order.getOrderKey() != item.getOrderKey()) {
                order = orders.next();
            }
            int customer = (int) order.getCustomerKey() - 1;
            sink.accept(new Sale(
                    item.getShipDate(),
                    suppliers.get((int) item.getSupplierKey() - 1),
                    homes.get(customer),
                    customers.get(customer),
                    parts.get((int) item.getPartKey() - 1),
                    item.getExtendedPriceInCents()));
        }
    }

    /** Adds a sale to a batch of {@link #CUBE}, under any forest. */
    public static void add(Sale sale, Batch batch) {
        Cube cube = batch.cube();
        batch.setWallClock(cube.dimensions().get(0), sale.shipDay() * SECONDS_PER_DAY)
                .setText(cube.levels().get(3), sale.supplier().name())
                .setText(cube.levels().get(4), sale.nation().name())
                .setText(cube.levels().get(5), sale.customer().name())
                .setUnscaled(cube.measures().get(0), sale.priceCents())
                .add();
    }
}
