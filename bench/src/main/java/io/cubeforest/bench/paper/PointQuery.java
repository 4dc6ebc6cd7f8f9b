package io.cubeforest.bench.paper;

import io.cubeforest.bench.workload.Sale;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.rollup.Filter;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A point query on the members of one sale.
 *
 * @param printed the literals as the paper gives them, which the sale may not have
 */
record PointQuery(Map<Attribute, Integer> printed, Sale sale) {
    /**
     * Reads a predicate such as {@code year=1996 nation=13}. If no sale matches it, the query is on the first of
     * those that agree with the most literals.
     */
    static PointQuery nearest(String predicate, List<Sale> sales) {
        Map<Attribute, Integer> printed = new EnumMap<>(Attribute.class);
        for (String term : predicate.split(" ", -1)) {
            String[] sides = term.split("=", -1);
            printed.put(Attribute.valueOf(sides[0].toUpperCase(Locale.ROOT)), Integer.valueOf(sides[1]));
        }
        Sale nearest = sales.get(0);
        int most = 0;
        for (int i = 0; i < sales.size() && most < printed.size(); i++) {
            int agreeing = 0;
            for (Map.Entry<Attribute, Integer> term : printed.entrySet()) {
                agreeing += term.getKey().number(sales.get(i)) == term.getValue() ? 1 : 0;
            }
            if (agreeing > most) {
                nearest = sales.get(i);
                most = agreeing;
            }
        }
        return new PointQuery(printed, nearest);
    }

    Map<Level, Integer> point(Cube cube) {
        return printed.keySet().stream()
                .collect(Collectors.toMap(
                        attribute -> cube.level(attribute.toString()), attribute -> attribute.number(sale)));
    }

    Filter filter() {
        return new Filter.And(printed.keySet().stream()
                .map(attribute -> Filter.equal(attribute.toString(), attribute.literal(sale)))
                .toList());
    }

    /** Returns the predicate, with the paper's literal in brackets wherever it was replaced. */
    @Override
    public String toString() {
        return printed.entrySet().stream()
                .map(term -> {
                    int used = term.getKey().number(sale);
                    return term.getKey() + " " + used + (used == term.getValue() ? "" : " [" + term.getValue() + "]");
                })
                .collect(Collectors.joining(", "));
    }
}
