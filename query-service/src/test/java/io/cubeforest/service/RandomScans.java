package io.cubeforest.service;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws events with attributes, and statements that only a scan of them can answer. */
public final class RandomScans {
    private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");
    private static final List<String> NOTES = List.of("", "a", "B", "it's", "50%", "ß", "\uFB01", "😀", "gift", "7");

    public final String cubeFile;
    public final Cube cube;
    private final RandomSales sales;
    private final Random random;
    private final List<String> texts = new ArrayList<>(List.of("note", "ticket"));
    private final List<String> numbers = new ArrayList<>(List.of("amount", "units", "line", "rate"));
    private List<List<Object>> rows = List.of();

    public RandomScans(RandomSales sales) {
        this.sales = sales;
        this.random = sales.random;
        this.cubeFile = sales.cubeFile.replaceFirst("(?s)forest:.*", """
                  - {name: rate, scale: 3}
                attributes: [note, ticket, {name: line, type: integer}]
                keep_events: true
                forest: {size_budget: 20}
                """);
        this.cube = CubeFile.parse(cubeFile, "random");
        cube.levels().forEach(level -> (level.type() == Level.Type.TEXT ? texts : numbers).add(level.name()));
    }

    public String event() {
        return String.join(
                "|",
                sales.event(),
                orNull(BigDecimal.valueOf(random.nextInt(300) - 50, 3).toPlainString()),
                orNull(sales.pick(NOTES)),
                "t" + random.nextInt(100_000),
                orNull(Integer.toString(random.nextInt(9) - 2)));
    }

    private String orNull(String value) {
        return random.nextInt(6) == 0 ? "~" : value;
    }

    /** Draws a statement whose literals come from some rows of all columns. Its order leaves no ties. */
    public String next(List<List<Object>> from) {
        rows = from;
        String where = random.nextInt(6) == 0 ? "" : " WHERE " + condition(2);
        List<String> columns = new ArrayList<>(sales.sample(cube.columns(), random.nextInt(3)).stream()
                .map(RandomScans::quoted)
                .toList());
        String groupBy = "";
        String distinct = "";
        if (random.nextInt(3) == 0) {
            columns.add(random.nextInt(4) == 0 ? formula() : column());
            distinct = random.nextInt(4) == 0 ? "DISTINCT " : "";
        } else {
            groupBy = columns.isEmpty()
                    ? ""
                    : " GROUP BY "
                            + (random.nextInt(5) == 0 ? "ROLLUP (%s)" : "%s").formatted(String.join(", ", columns));
            IntStream.rangeClosed(0, random.nextInt(3)).forEach(i -> columns.add(aggregate()));
            groupBy += random.nextInt(6) == 0 ? " HAVING sum(" + formula() + ") > 0" : "";
        }
        String order = sales
                .sample(IntStream.rangeClosed(1, columns.size()).boxed().toList(), columns.size())
                .stream()
                .map(position -> position + sales.pick(List.of("", " DESC", " NULLS FIRST", " DESC NULLS FIRST")))
                .collect(Collectors.joining(", "));
        return "SELECT %s%s FROM sales%s%s ORDER BY %s%s"
                .formatted(
                        distinct,
                        String.join(", ", columns),
                        where,
                        groupBy,
                        order,
                        sales.pick(List.of("", " LIMIT 1", " LIMIT 9", " LIMIT 5 OFFSET 3")));
    }

    private String aggregate() {
        return switch (random.nextInt(7)) {
            case 0 -> "count(*)";
            case 1 -> "count(DISTINCT " + (random.nextBoolean() ? column() : formula()) + ")";
            case 2 -> sales.pick(List.of("min(", "max(", "count(")) + column() + ")";
            case 3 ->
                "percentile_disc(%s) WITHIN GROUP (ORDER BY %s)"
                        .formatted(sales.pick(List.of("0", "0.25", "0.5", "0.875", "1")), column());
            case 4 -> "sum(" + quoted(sales.pick(numbers)) + ")";
            default -> sales.pick(List.of("sum(", "min(", "max(", "count(")) + formula() + ")";
        };
    }

    /** The other side of a product is small, or DuckDB's 38 digits would not do. */
    private String formula() {
        String one = quoted(sales.pick(numbers));
        String other = quoted(sales.pick(numbers));
        return switch (random.nextInt(4)) {
            case 0 -> one + " * rate";
            case 1 -> one + " * (1 - rate) + " + other;
            case 2 -> one + " - " + other + " + 0.5";
            default -> "-2.5 * " + one;
        };
    }

    private String condition(int depth) {
        String column = sales.pick(cube.columns());
        String name = quoted(column);
        String operator = " " + sales.pick(COMPARISONS) + " ";
        String not = random.nextInt(3) == 0 ? " NOT" : "";
        return switch (random.nextInt(depth > 0 ? 13 : 8)) {
            case 0 -> name + operator + literal(column);
            case 1 -> literal(column) + operator + name;
            case 2 -> name + not + " BETWEEN " + literal(column) + " AND " + literal(column);
            case 3 -> name + not + " IN (" + literal(column) + ", " + literal(column) + ")";
            case 4 -> name + " IS" + not + " NULL";
            case 5 -> quoted(sales.pick(texts)) + not + " LIKE " + sales.pick(List.of("'%1%'", "'_'", "'t%'", "'%'"));
            case 6 -> name + operator + quoted(sales.pick(texts.contains(column) ? texts : numbers));
            case 7 ->
                (random.nextBoolean() ? formula() : "rate")
                        + operator
                        + sales.pick(List.of("0", "0.0625", "1.5 * 2", "-1"));
            case 8 -> "NOT (" + condition(depth - 1) + ")";
            case 9, 10 -> "(" + condition(depth - 1) + " OR " + condition(depth - 1) + ")";
            default -> condition(depth - 1) + " AND " + condition(depth - 1);
        };
    }

    private String column() {
        return quoted(sales.pick(cube.columns()));
    }

    private String literal(String column) {
        Object value = sales.pick(rows).get(cube.columns().indexOf(column));
        return value instanceof String text ? FlatTable.quoted(text) : value == null ? "NULL" : value.toString();
    }

    private static String quoted(String name) {
        return '"' + name + '"';
    }
}
