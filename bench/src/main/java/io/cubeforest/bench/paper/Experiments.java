package io.cubeforest.bench.paper;

import io.cubeforest.bench.btree.BTreeForest;
import io.cubeforest.bench.harness.Table;
import io.cubeforest.bench.paper.Rivals.Reads;
import io.cubeforest.bench.paper.Rivals.Writes;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.planner.Planner;
import io.cubeforest.planner.Sampler;
import io.cubeforest.planner.UpdateModel;
import io.cubeforest.store.BatchEvents;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Runs the experiments of §6.3 and §6.4, and sets the results beside the figures that the paper prints. */
final class Experiments {
    private static final int SMALL_BATCH = 10_000;
    private static final int LARGE_BATCH = 100_000;
    private static final double MEGA = 1e6;
    private static final List<Integer> UPDATE_SIZES = List.of(1000, 10_000, 100_000);

    private record Printed(String predicate, String transfers) {}

    // The first figure of Table 1 is illegible in our copy.
    private static final List<Printed> TABLE_1 = List.of(
            new Printed("year=1996", "? / 2 / 2"),
            new Printed("supplier=844", "3 / 3 / 3"),
            new Printed("supplier=22 nation=17", "4 / 4 / 4"),
            new Printed("nation=11", "3 / 3 / 3"),
            new Printed("nation=0 customer=7948", "4 / 4 / 4"),
            new Printed("year=1996 month=9 day=4 supplier=44", "6 / 7 / 7"),
            new Printed("year=1993 month=5 supplier=39 nation=6 customer=11795", "6 / 85 / 84"),
            new Printed("year=1998 nation=13", "3 / 3 / 922"));

    private static final List<Printed> TABLE_3 = List.of(
            new Printed("type=75 part=407 supplier=240 nation=11 customer=8", "7"),
            new Printed("type=124", "2"),
            new Printed("size=38", "2"),
            new Printed("type=119 part=19969", "6"),
            new Printed("supplier=508", "3"),
            new Printed("nation=0", "2"),
            new Printed("nation=12 customer=10903", "4"));

    private final List<Sale> sales;
    private final PrintWriter progress;
    private final Table builds = new Table(
            "Builds (§6.3.1, §6.4)",
            "Forest",
            "Leaves",
            "Batch",
            "Paper, M I/Os",
            "B-tree, M I/Os",
            "B-tree size, MB",
            "Store, MB written",
            "Store size, MB");
    private final Table updates = new Table(
            "Table 2: one batch, clustered in time, into a built forest",
            "Forest",
            "Batch",
            "Paper's cost",
            "Planner's cost",
            "Paper, I/Os",
            "B-tree, I/Os",
            "Store, KiB written");
    private final Table singles = new Table(
            "Batches against single inserts (§6.2), building TSC", "Batch", "B-tree, I/Os", "Saving on single inserts");

    /** One forest's I/Os to build at each batch size, and its answers. */
    private record Outcome(long smallBatches, long largeBatches, List<Reads> reads) {}

    private interface Sequel {
        void run(Rivals built);
    }

    Experiments(List<Sale> sales, PrintWriter progress) {
        this.sales = sales;
        this.progress = progress;
    }

    List<Table> run() throws IOException {
        List<PointQuery> first = queries(TABLE_1);
        List<PointQuery> third = queries(TABLE_3);
        Outcome full = study(
                Design.TSC,
                List.of(2.7, 1.6),
                first,
                built -> update(built, Design.TSC, List.of(4800, 59_000, 630_000), List.of(6600, 48_000, 305_000)));
        Outcome month = study(Design.MONTH_PRUNED, List.of(2.1, 1.1), first, built -> {});
        Outcome both = study(Design.BOTH_PRUNED, List.of(1.3, 0.54), first, built -> {});
        try (Rivals rivals = new Rivals(Design.CST)) {
            build(rivals, Design.CST, LARGE_BATCH, "");
            update(rivals, Design.CST, List.of(4100, 41_000, 410_000), List.of(13_600, 72_000, 300_000));
        }
        Outcome lattice = study(Design.PSC, List.of(3.1, 1.7), third, built -> {});
        insertSingly(full);
        return List.of(
                builds,
                reads("Table 1: TSC full / month pruned / both pruned", TABLE_1, first, List.of(full, month, both)),
                updates,
                reads("Table 3: PSC", TABLE_3, third, List.of(lattice)),
                singles);
    }

    private List<PointQuery> queries(List<Printed> table) {
        return table.stream()
                .map(row -> PointQuery.nearest(row.predicate(), sales))
                .toList();
    }

    private Outcome study(Design design, List<Double> printed, List<PointQuery> queries, Sequel sequel)
            throws IOException {
        long small;
        try (Rivals rivals = new Rivals(design)) {
            small = build(rivals, design, SMALL_BATCH, printed.get(0).toString());
            rivals.ask(queries);
        }
        try (Rivals rivals = new Rivals(design)) {
            Outcome outcome = new Outcome(
                    small, build(rivals, design, LARGE_BATCH, printed.get(1).toString()), rivals.ask(queries));
            sequel.run(rivals);
            return outcome;
        }
    }

    private long build(Rivals rivals, Design design, int batchSize, String printed) {
        progress.println("building " + design.name() + " in batches of " + batchSize);
        Writes writes = rivals.build(sales, batchSize);
        builds.add(
                design.name(),
                Template.of(design.cube()).leaves().size(),
                batchSize,
                printed,
                (double) writes.transfers() / MEGA,
                Math.round((double) rivals.baselineBytes() / MEGA),
                Math.round((double) writes.storeBytes() / MEGA),
                Math.round((double) rivals.storeBytes() / MEGA));
        return writes.transfers();
    }

    /** Inserts the earliest sales again, each time moved to years that the forest does not have yet. */
    private void update(Rivals rivals, Design design, List<Integer> printedCosts, List<Integer> printedTransfers) {
        List<Sale> byTime =
                sales.stream().sorted(Comparator.comparingInt(Sale::shipDay)).toList();
        for (int i = 0; i < UPDATE_SIZES.size(); i++) {
            int years = 8 * (i + 1);
            List<Sale> batch = byTime.stream()
                    .limit(UPDATE_SIZES.get(i))
                    .map(sale -> later(sale, years))
                    .toList();
            Sampler sampler = Sampler.ofEvents(design.cube(), batch.size());
            design.batches(batch, batch.size(), events -> sampler.add(new BatchEvents(events)));
            double cost = new Planner(sampler.statistics())
                    .withModel(UpdateModel.LEAVES)
                    .price(design.cube().forest())
                    .updateCost();
            Writes writes = rivals.insert(batch, batch.size());
            updates.add(
                    design.name(),
                    batch.size(),
                    printedCosts.get(i),
                    Math.round(cost * batch.size()),
                    printedTransfers.get(i),
                    writes.transfers(),
                    writes.storeBytes() / 1024);
        }
    }

    private static Sale later(Sale sale, int years) {
        int day = (int) Attribute.date(sale).plusYears(years).toEpochDay();
        return new Sale(day, sale.supplier(), sale.nation(), sale.customer(), sale.part(), sale.priceCents());
    }

    private void insertSingly(Outcome batched) {
        progress.println("building TSC by single inserts");
        long singly = new BTreeForest(Template.of(Design.TSC.cube())).insert(Design.TSC.relation(sales), 1);
        singles.add(1, singly, "");
        singles.add(SMALL_BATCH, batched.smallBatches(), (double) singly / (double) batched.smallBatches());
        singles.add(LARGE_BATCH, batched.largeBatches(), (double) singly / (double) batched.largeBatches());
    }

    private static Table reads(String title, List<Printed> printed, List<PointQuery> queries, List<Outcome> forests) {
        Table table = new Table(title, "Predicate", "Sales", "Paper, I/Os", "B-tree, I/Os", "Store, blocks");
        for (int row = 0; row < queries.size(); row++) {
            List<Reads> reads = new ArrayList<>();
            for (Outcome forest : forests) {
                reads.add(forest.reads().get(row));
            }
            table.add(
                    queries.get(row),
                    reads.get(0).total().count(),
                    printed.get(row).transfers(),
                    reads.stream().map(read -> "" + read.transfers()).collect(Collectors.joining(" / ")),
                    reads.stream().map(read -> "" + read.storeBlocks()).collect(Collectors.joining(" / ")));
        }
        return table;
    }
}
