package io.cubeforest.bench.workload;

import io.cubeforest.bench.harness.Mismatch;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Point queries with their answers, which come from adding up the sales one by one. */
public final class Truth {
    private static final Grain[] GRAINS = Grain.ALL.toArray(Grain[]::new);

    private final List<Point> points;
    private final Tally tally;

    /** Starts with no sales. The grand total comes first, so that no lost or doubled event goes unseen. */
    public Truth(List<Sale> sales, int count) {
        this.points = Stream.concat(
                        Stream.of(Point.of(GRAINS[0], sales.get(0))), Point.draw(sales, count - 1, 1).stream())
                .toList();
        this.tally = new Tally(2 * count);
        points.forEach(point -> tally.open(point.key()));
    }

    public static Truth of(List<Sale> sales, int count) {
        Truth truth = new Truth(sales, count);
        for (Sale sale : sales) {
            truth.add(
                    sale.shipDay(),
                    sale.supplier().key(),
                    sale.nation().key(),
                    sale.customer().key(),
                    sale.priceCents());
        }
        return truth;
    }

    public void add(int day, int supplier, int nation, int customer, long cents) {
        for (Grain grain : GRAINS) {
            tally.add(grain.key(day, supplier, nation, customer), cents);
        }
    }

    public List<Point> points() {
        return points;
    }

    /** Returns the answer to one of the points. */
    public Total total(Point point) {
        return tally.total(point.key());
    }

    public Total grandTotal() {
        return total(points.get(0));
    }

    /** Fails unless these are the answers to the first so many points. */
    public void check(String contender, List<Total> answers) {
        for (int i = 0; i < answers.size(); i++) {
            Mismatch.check(contender, points.get(i), total(points.get(i)), answers.get(i));
        }
    }

    /** Asks for every point, and fails on a wrong answer. */
    public void check(String contender, Function<Point, Total> ask) {
        check(contender, points.stream().map(ask).toList());
    }
}
