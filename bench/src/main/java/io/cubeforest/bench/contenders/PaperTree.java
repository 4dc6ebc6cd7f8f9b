package io.cubeforest.bench.contenders;

import io.cubeforest.bench.btree.BTreeForest;
import io.cubeforest.bench.btree.Relation;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The paper's B-tree with the full forest. Its pages stay in memory, so it pays for no disk and no sync. */
public final class PaperTree {
    private final BTreeForest forest = new BTreeForest(Template.of(Tpch.CUBE));

    /** Returns the events a second. */
    public double ingest(List<Sale> sales) {
        Relation relation = Relation.of(Tpch.CUBE, sales, level -> sale -> number(level, sale), Sale::priceCents);
        long start = System.nanoTime();
        forest.insert(relation, Forest.BATCH_SIZE);
        return sales.size() / Timing.secondsSince(start);
    }

    public Total point(Point point) {
        Map<Level, Integer> numbers = new HashMap<>();
        for (String name : point.levels()) {
            Level level = Tpch.CUBE.level(name);
            numbers.put(level, number(level, point.sale()));
        }
        return forest.query(numbers).total();
    }

    public long bytes() {
        return forest.bytes();
    }

    private static int number(Level level, Sale sale) {
        return switch (level.name()) {
            case "supplier" -> sale.supplier().key();
            case "nation" -> sale.nation().key();
            case "customer" -> sale.customer().key();
            default -> new Grain(level.index() + 1, false, 0).period(sale.shipDay());
        };
    }
}
