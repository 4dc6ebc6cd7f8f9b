package io.cubeforest.service;

import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws statements from the whole language. Their literals come from rows of the flat table. */
public final class RandomStatements {
    private static final List<String> COMPARISONS = List.of("=", "=", "<>", "<", "<=", ">", ">=");

    /** A statement up to its ORDER BY. Its first {@code exactColumns} are not quotients, which DuckDB only estimates. */
    public record Drawn(String select, int exactColumns, String order) {
        public String sql() {
            return select + order;
        }
    }

    private final RandomSales sales;
    private final Random random;
    private final List<Level> levels;
    private final List<List<Object>> rows;

    public RandomStatements(RandomSales sales, List<List<Object>> rows) {
        this.sales = sales;
        this.random = sales.random;
        this.levels = sales.cube.levels();
        this.rows = rows;
    }

    public Drawn next() {
        List<Level> grouped = sales.sample(levels, random.nextInt(4));
        List<String> columns =
                new ArrayList<>(grouped.stream().map(RandomStatements::name).toList());
        String where = random.nextInt(5) == 0 ? "" : " WHERE " + condition(levels, sales.pick(rows), 3);
        if (!grouped.isEmpty() && random.nextInt(10) == 0) {
            return ordered(
                    "SELECT DISTINCT " + String.join(", ", columns) + " FROM sales" + where, columns.size(), true);
        }
        boolean distinct = random.nextInt(10) == 0;
        String groupBy = grouped.isEmpty() ? "" : " GROUP BY " + grouping(columns, distinct);
        if (!grouped.isEmpty() && random.nextBoolean()) {
            columns.add("grouping(" + String.join(", ", sales.sample(columns, 2)) + ")");
        }
        if (distinct) {
            columns.clear();
        }
        IntStream.rangeClosed(0, random.nextInt(3)).forEach(i -> columns.add(aggregate() + " AS v" + i));
        int exact = columns.size();
        if (!distinct && random.nextBoolean()) {
            columns.add(sales.pick(
                    List.of("avg(amount)", "avg(units)", "sum(amount) / count(*)", "count(units) / count(*)")));
        }
        String having = random.nextInt(3) > 0 ? "" : " HAVING " + having(grouped, 2);
        String select = "SELECT " + (distinct ? "DISTINCT " : "") + String.join(", ", columns);
        // Without DISTINCT, equal exact columns could still differ in their quotient, unless the sets are told apart.
        boolean total = exact == columns.size() || !groupBy.contains("(");
        String sql = select + " FROM sales" + where + groupBy + having;
        return total ? ordered(sql, exact, distinct) : new Drawn(sql, exact, "");
    }

    private Drawn ordered(String select, int exactColumns, boolean distinct) {
        if (random.nextBoolean()) {
            return new Drawn(select, exactColumns, "");
        }
        List<String> keys = new ArrayList<>(sales.sample(
                IntStream.rangeClosed(1, exactColumns)
                        .mapToObj(Integer::toString)
                        .toList(),
                exactColumns));
        if (!distinct && random.nextBoolean()) {
            keys.add(0, random.nextBoolean() ? aggregate() : "v0");
        }
        String order = keys.stream()
                .map(key -> key
                        + sales.pick(List.of("", " DESC", " ASC NULLS FIRST", " DESC NULLS FIRST", " DESC NULLS LAST")))
                .collect(Collectors.joining(", ", " ORDER BY ", ""));
        String page = sales.pick(List.of("", " LIMIT 1", " LIMIT 7", " LIMIT 4 OFFSET 3", " OFFSET 2"));
        return new Drawn(select, exactColumns, order + page);
    }

    private String grouping(List<String> names, boolean hidden) {
        String all = String.join(", ", names);
        String first = names.get(0);
        String last = names.get(names.size() - 1);
        return switch (random.nextInt(9)) {
            case 0 -> "ROLLUP (" + all + ")";
            case 1 -> "CUBE (" + all + ")";
            case 2 -> "GROUPING SETS ((" + all + "), " + last + ", ())";
            case 3 -> first + ", ROLLUP (" + all + ")";
            case 4 -> "GROUPING SETS (ROLLUP (" + last + "), (" + all + "))";
            case 5 ->
                hidden
                        ? all
                        : IntStream.rangeClosed(1, names.size())
                                .mapToObj(Integer::toString)
                                .collect(Collectors.joining(", "));
            default -> all;
        };
    }

    private String aggregate() {
        String level = name(sales.pick(levels));
        return random.nextInt(5) == 0 ? sales.pick(List.of("min(", "max(")) + level + ")" : number(1);
    }

    private String number(int depth) {
        String measure = sales.pick(sales.cube.measures()).name();
        return switch (random.nextInt(depth > 0 ? 10 : 7)) {
            case 0 -> "count(*)";
            case 1, 2 -> "sum(" + measure + ")";
            case 3, 4 -> sales.pick(List.of("min(", "max(", "count(")) + measure + ")";
            case 5, 6 ->
                sales.pick(List.of("count(DISTINCT ", "count(DISTINCT ", "count(")) + name(sales.pick(levels)) + ")";
            case 7 -> number(0) + " - " + number(0) + " * 3 + " + number(0);
            case 8 -> "(" + number(0) + " + 0.5) * -2";
            default -> "-" + number(0) + " - (" + number(0) + " - 1)";
        };
    }

    private String having(List<Level> grouped, int depth) {
        return switch (random.nextInt(depth > 0 ? 9 : 6)) {
            case 0 -> grouped.isEmpty() ? number(1) + " IS NOT NULL" : condition(grouped, sales.pick(rows), 0);
            case 1 -> number(1) + not() + " BETWEEN 1 AND 9.5";
            case 2 -> number(0) + not() + " IN (1, 2, 3.0)";
            case 3 -> number(0) + " " + sales.pick(COMPARISONS) + " " + number(0);
            case 4, 5 -> random.nextInt(6) + " " + sales.pick(COMPARISONS) + " " + number(1);
            case 6 -> "NOT (" + having(grouped, depth - 1) + ")";
            default -> having(grouped, depth - 1) + sales.pick(List.of(" AND ", " OR ")) + having(grouped, depth - 1);
        };
    }

    private String condition(List<Level> among, List<Object> near, int depth) {
        Level level = sales.pick(among);
        Object member = near.get(level.index());
        String name = name(level);
        String value = literal(member);
        String other = literal(sales.pick(rows).get(level.index()));
        return switch (random.nextInt(depth > 0 ? 14 : 7)) {
            case 0 -> name + " = " + value;
            case 1 -> name + " " + sales.pick(COMPARISONS) + " " + other;
            case 2 -> value + " " + sales.pick(COMPARISONS) + " " + name;
            case 3 -> name + not() + " BETWEEN " + other + " AND " + value;
            case 4 -> name + not() + " IN (" + value + ", " + other + ")";
            case 5 -> name + " IS" + not() + " NULL";
            case 6 -> member instanceof String text ? name + not() + " LIKE " + pattern(text) : name + " >= " + value;
            case 7 -> "NOT " + condition(among, near, depth - 1);
            case 8 -> "NOT (" + condition(among, near, depth - 1) + ")";
            case 9 ->
                "(" + condition(among, near, depth - 1) + " OR " + condition(among, sales.pick(rows), depth - 1) + ")";
            case 10, 11 -> condition(among, near, depth - 1) + " OR " + condition(among, sales.pick(rows), depth - 1);
            default -> condition(among, near, depth - 1) + " AND " + condition(among, near, depth - 1);
        };
    }

    private String pattern(String text) {
        String pattern = text.codePoints()
                .mapToObj(Character::toString)
                .map(c -> random.nextInt(4) == 0 ? sales.pick(List.of("%", "_")) : c.replaceAll("[%_]", "!$0"))
                .collect(Collectors.joining());
        return FlatTable.quoted(pattern) + (pattern.contains("!") ? " ESCAPE '!'" : "");
    }

    private String not() {
        return random.nextInt(3) == 0 ? " NOT" : "";
    }

    private static String literal(Object value) {
        return value instanceof String text ? FlatTable.quoted(text) : value == null ? "NULL" : value.toString();
    }

    private static String name(Level level) {
        return '"' + level.name() + '"';
    }
}
