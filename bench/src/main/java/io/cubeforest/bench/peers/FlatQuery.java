package io.cubeforest.bench.peers;

import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Question;
import io.cubeforest.bench.workload.Sale;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A question about the count and the sum of {@link FlatSales}.
 *
 * @param columns those that it tests or groups by, in the order of the cube
 * @param isTopTen whether it asks for the ten groups of the greatest sums
 */
record FlatQuery(List<String> columns, List<String> groups, List<String> conditions, boolean isTopTen) {
    /** Names only the finest level of each dimension, which settles the others. */
    static FlatQuery of(Point point) {
        Sale sale = point.sale();
        LocalDate day = LocalDate.ofEpochDay(sale.shipDay());
        Map<String, Object> values = Map.of(
                "yr", day.getYear(),
                "mon", FlatSales.month(day),
                "dy", sale.shipDay(),
                "supplier", quoted(sale.supplier().name()),
                "nation", quoted(sale.nation().name()),
                "customer", quoted(sale.customer().name()));
        List<String> columns = columns(point.grain());
        return new FlatQuery(
                columns,
                List.of(),
                columns.stream()
                        .map(column -> column + " = " + values.get(column))
                        .toList(),
                false);
    }

    static FlatQuery of(Question.Kind kind, Question question) {
        List<Object> given = question.parameters();
        return switch (kind) {
            case BY_MONTH -> new FlatQuery(List.of("mon"), List.of("mon"), List.of(), false);
            case BY_NATION_YEAR -> new FlatQuery(List.of("yr", "nation"), List.of("nation", "yr"), List.of(), false);
            case SUPPLIER_RANGE ->
                new FlatQuery(
                        List.of("dy", "supplier"),
                        List.of(),
                        List.of(
                                "supplier = " + quoted(given.get(0)),
                                "dy BETWEEN " + ((LocalDate) given.get(1)).toEpochDay() + " AND "
                                        + ((LocalDate) given.get(2)).toEpochDay()),
                        false);
            case TOP10 ->
                new FlatQuery(
                        List.of("yr", "customer"),
                        List.of("customer"),
                        List.of("yr = " + ((LocalDate) given.get(0)).getYear()),
                        true);
        };
    }

    /** Returns the columns that tell a roll-up's groups apart. */
    static List<String> columns(Grain grain) {
        return Stream.of(
                        List.of("", "yr", "mon", "dy").get(grain.time()),
                        grain.supplier() ? "supplier" : "",
                        List.of("", "nation", "customer").get(grain.buyer()))
                .filter(column -> !column.isEmpty())
                .toList();
    }

    private static String quoted(Object text) {
        return "'" + text + "'";
    }

    /** Returns the statement for a table, with its expressions for the count and the sum. */
    String sql(String table, String count, String sum) {
        String keys = String.join(", ", groups);
        return "SELECT " + (groups.isEmpty() ? "" : keys + ", ") + count + ", " + sum + " FROM " + table
                + (conditions.isEmpty() ? "" : " WHERE " + String.join(" AND ", conditions))
                + (groups.isEmpty() ? "" : " GROUP BY " + keys)
                + (isTopTen ? " ORDER BY " + sum + " DESC LIMIT 10" : " LIMIT 1000");
    }

    /** Puts a peer's rows in one order, and picks a top ten from them as Pinot's broker does, off the clock. */
    List<String> finish(List<String> rows) {
        Comparator<String> bySum =
                Comparator.comparingLong(row -> Long.parseLong(row.substring(row.lastIndexOf('\t') + 1)));
        return rows.stream()
                .sorted(bySum.reversed().thenComparing(Comparator.naturalOrder()))
                .limit(isTopTen ? 10 : rows.size())
                .toList();
    }
}
