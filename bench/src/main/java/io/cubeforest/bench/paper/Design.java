package io.cubeforest.bench.paper;

import io.cubeforest.bench.btree.Relation;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.store.Batch;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One of the paper's forests, named by the initials of its dimensions from the top. */
record Design(String name, Cube cube) {
    private static final String TIME = "{name: T, type: time, levels: [year, month, day]}";
    private static final String SUPPLIER = "{name: S, levels: [{name: supplier, type: integer}]}";
    private static final String CUSTOMER =
            "{name: C, levels: [{name: nation, type: integer}, {name: customer, type: integer}]}";
    private static final String PART = "{name: P, hierarchies: [[{name: type, type: integer}, "
            + "{name: part, type: integer}], [{name: size, type: integer}, part]]}";

    static final Design TSC = of("TSC", TIME, "order: [T, S, C]");
    static final Design MONTH_PRUNED = of("TSC, month pruned", TIME, "order: [T, S, C], prune: [month]");
    static final Design BOTH_PRUNED = of("TSC, both pruned", TIME, "order: [T, S, C], prune: [year, month]");
    static final Design CST = of("CST", TIME, "order: [C, S, T]");

    /** Figure 10 is lost. This order has the fewest leaves, which is how the paper chose its own. */
    static final Design PSC = of("PSC", PART, "order: [P, S, C]");

    private static Design of(String name, String first, String forest) {
        String yaml = "{name: sales, dimensions: [%s, %s, %s], measures: [{name: price, scale: 2}], forest: {%s}}";
        return new Design(name, CubeFile.parse(yaml.formatted(first, SUPPLIER, CUSTOMER, forest), name));
    }

    Relation relation(List<Sale> sales) {
        return Relation.of(cube, sales, level -> Attribute.of(level)::number, Sale::priceCents);
    }

    /** Hands over the sales in batches, each of which is good only during its call. */
    void batches(List<Sale> sales, int batchSize, Consumer<Batch> sink) {
        List<Attribute> attributes = cube.levels().stream().map(Attribute::of).toList();
        Batch batch = new Batch(cube, batchSize);
        for (int from = 0; from < sales.size(); from += batchSize) {
            for (Sale sale : sales.subList(from, Math.min(sales.size(), from + batchSize))) {
                for (Dimension dimension : cube.dimensions()) {
                    if (dimension.isTime()) {
                        batch.setWallClock(dimension, TimeUnit.DAYS.toSeconds(sale.shipDay()));
                        continue;
                    }
                    for (Level level : dimension.levels()) {
                        batch.setInteger(level, attributes.get(level.index()).number(sale));
                    }
                }
                batch.setUnscaled(cube.measures().get(0), sale.priceCents()).add();
            }
            sink.accept(batch);
            batch.clear();
        }
    }
}
