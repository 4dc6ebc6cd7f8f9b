package io.cubeforest.service.relational;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Seeded statements over {@link Shop}, made to meet every rewriting of the planner in every other. */
final class RandomQueries {
    private static final List<String> LEVELS = List.of(
            "year",
            "quarter",
            "month",
            "week",
            "day",
            "region",
            "state",
            "city",
            "segment",
            "category",
            "item",
            "customer");
    private static final List<String> TEXTS = List.of("region", "state", "city", "segment", "category", "customer");
    private static final List<String> MEASURES = List.of("quantity", "amount", "profit", "discount");
    private static final List<String> WORDS =
            List.of("'East'", "'Oregon'", "'Portland'", "'Toys'", "'Consumer'", "'c3'", "'M'", "''", "NULL");
    private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");
    private static final List<String> UNITS = List.of("year", "quarter", "month", "week", "day", "hour");

    private final Random random;

    /** Whether statements may name the attributes. */
    private final boolean attributes;

    /** The tables in the FROM that is being written, and what else it has. */
    private List<String> tables = List.of("s");

    private List<String> extras = List.of();

    RandomQueries(long seed, boolean attributes) {
        this.random = new Random(seed);
        this.attributes = attributes;
    }

    String next() {
        return switch (random.nextInt(10)) {
            case 0 ->
                "SELECT k, sum(v), count(*), max(v), count(DISTINCT v) FROM (%s) t %s GROUP BY 1"
                        .formatted(pairs(), oneOf("", "WHERE v > 0", "WHERE k > 'M'", "WHERE k IS NULL OR v IS NULL"));
            case 1 -> "SELECT k, v, %s FROM (%s) t".formatted(window(), pairs());
            case 2 ->
                "SELECT k FROM (%s) a %s SELECT k FROM (%s) b"
                        .formatted(pairs(), oneOf("UNION", "INTERSECT", "EXCEPT") + oneOf("", " ALL"), pairs());
            case 3 -> {
                String from = from();
                yield "SELECT %s, %s, %s FROM %s WHERE %s ORDER BY 1 %s, 2 %s, 3 LIMIT %d OFFSET %d"
                        .formatted(
                                key(),
                                column(MEASURES),
                                key(),
                                from,
                                condition(2),
                                direction(),
                                direction(),
                                random.nextInt(30),
                                random.nextInt(3));
            }
            default -> grouped();
        };
    }

    private String grouped() {
        String from = from();
        List<String> keys =
                some(random.nextInt(3), this::key).stream().distinct().toList();
        List<String> items = new ArrayList<>(keys);
        items.addAll(some(1 + random.nextInt(3), this::aggregate));
        String grouping = keys.isEmpty()
                ? ""
                : " GROUP BY " + oneOf("#", "#", "ROLLUP (#)").replace("#", keys.size() == 1 ? "1" : "1, 2");
        return "SELECT %s FROM %s WHERE %s%s%s"
                .formatted(
                        String.join(", ", items), from, condition(2), grouping, oneOf("", "", " HAVING count(*) > 3"));
    }

    private String pairs() {
        String from = from();
        return "SELECT %s AS k, sum(%s) AS v FROM %s WHERE %s GROUP BY 1, %s"
                .formatted(column(TEXTS), number(1), from, condition(1), key());
    }

    private String window() {
        String frame =
                oneOf("RANGE", "GROUPS") + " BETWEEN " + oneOf("UNBOUNDED PRECEDING", "2 PRECEDING", "CURRENT ROW")
                        + " AND " + oneOf("CURRENT ROW", "1 FOLLOWING", "300 FOLLOWING", "UNBOUNDED FOLLOWING");
        return "%s OVER (%s ORDER BY v %s %s)"
                .formatted(
                        oneOf(
                                "rank()",
                                "dense_rank()",
                                "cume_dist()",
                                "count(*)",
                                "sum(v)",
                                "min(k)",
                                "count(v) FILTER (WHERE v > 0)"),
                        oneOf("", "PARTITION BY k"),
                        direction(),
                        frame);
    }

    private String from() {
        tables = List.of("s");
        extras = List.of();
        String source = source() + " s";
        String join = oneOf(" JOIN ", " LEFT JOIN ", " RIGHT JOIN ", " FULL JOIN ");
        String text = pick(TEXTS);
        String other = switch (random.nextInt(8)) {
            case 0 ->
                "(VALUES ('East', 2), ('Portland', NULL), ('c3', -1), ('East', 0), (NULL, 5), ('Toys', 3)) o(k, w)";
            case 1 ->
                "(SELECT %s AS k, count(*) AS w FROM sales s WHERE %s GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3) o"
                        .formatted(text, condition(1));
            case 2 -> "(SELECT * FROM sales WHERE month = '2023-0%d') o".formatted(1 + random.nextInt(9));
            default -> null;
        };
        if (other == null) {
            return source;
        }
        boolean cube = other.startsWith("(SELECT *");
        tables = cube ? List.of("s", "o") : tables;
        extras = cube ? List.of() : List.of("o.w");
        String equal = join.contains("FULL") ? " = " : oneOf(" = ", " = ", " IS NOT DISTINCT FROM ");
        String on = " ON s." + text + equal + (cube ? "o." + text : "o.k")
                + (random.nextInt(4) == 0 ? " AND " + test() : "");
        return random.nextBoolean() ? source + join + other + on : other + join + source + on;
    }

    private String source() {
        return switch (random.nextInt(8)) {
            case 0 -> "(SELECT * FROM sales s WHERE %s)".formatted(condition(1));
            case 1 ->
                "(SELECT * FROM sales s WHERE %s UNION ALL SELECT * FROM sales s WHERE %s)".formatted(test(), test());
            case 2 ->
                "(SELECT year, quarter, month, week, day, coalesce(region, 'East') AS region, state, lower(city) AS city, segment, category,"
                        + " item + 1 AS item, customer, 1::bigint AS quantity, %s AS amount, profit, discount%s FROM sales s)"
                                .formatted(number(1), attributes ? ", note, sold_at" : "");
            default -> "sales";
        };
    }

    private String key() {
        return switch (random.nextInt(9)) {
            case 0, 1 -> "date_trunc('%s', %s)".formatted(pick(UNITS), time());
            case 2 ->
                "extract(%s FROM %s)"
                        .formatted(oneOf("year", "quarter", "month", "week", "isoyear", "dow", "doy"), time());
            case 3 ->
                "to_char(%s, '%s')"
                        .formatted(time(), oneOf("YYYY", "YYYY-MM", "Mon YY", "IYYY IW", "Q", "DD Dy", "YYYY IW"));
            case 4 -> "CASE WHEN %s THEN 'yes' ELSE %s END".formatted(test(), column(TEXTS));
            case 5 -> "floor(extract(epoch FROM %s) / %s)".formatted(time(), oneOf("1800", "7200", "86400", "604800"));
            default -> column(LEVELS);
        };
    }

    private String aggregate() {
        String call = switch (random.nextInt(12)) {
            case 0 -> "count(*)";
            case 1 -> "count(DISTINCT %s)".formatted(key());
            case 2 -> "%s(%s)".formatted(oneOf("min", "max", "count"), random.nextBoolean() ? key() : time());
            case 3 ->
                "percentile_%s(0.3) WITHIN GROUP (ORDER BY %s %s)"
                        .formatted(
                                oneOf("cont", "disc"), column(List.of("item", "year", "quantity")), oneOf("", "DESC"));
            case 4 ->
                oneOf("bool_or(%s)".formatted(test()), "var_pop(%s)".formatted(column(List.of("item", "discount"))));
            case 5 -> "%s((%s)::float8 / 4)".formatted(oneOf("sum", "avg", "max"), number(1));
            case 6 -> "count(%s)".formatted(number(2));
            // Of equal extremes, either's scale may show.
            case 7, 8 -> "%s((%s)::numeric + 0.000000)".formatted(oneOf("min", "max"), number(1));
            default -> "%s(%s)".formatted(oneOf("sum", "sum", "avg"), number(2));
        };
        return call + (random.nextInt(5) == 0 ? " FILTER (WHERE " + condition(1) + ")" : "");
    }

    private String number(int depth) {
        return switch (random.nextInt(depth == 0 ? 5 : 12)) {
            case 0 -> oneOf("2", "-3", "0.5", "0", "NULL::int");
            case 1 -> extras.isEmpty() ? column(List.of("item", "year")) : pick(extras);
            case 2, 3, 4 -> column(MEASURES);
            case 5, 6, 7 -> "(%s %s %s)".formatted(number(depth - 1), oneOf("+", "-", "*"), number(depth - 1));
            case 8 -> "coalesce(%s, %s)".formatted(number(depth - 1), number(depth - 1));
            case 9 ->
                oneOf("(- (%s))", "abs(%s)", "(%s)::numeric", "nullif(%s, 2)").formatted(number(depth - 1));
            default ->
                "CASE WHEN %s THEN %s%s END"
                        .formatted(test(), number(depth - 1), oneOf("", " ELSE " + number(depth - 1)));
        };
    }

    private String condition(int depth) {
        return switch (random.nextInt(depth == 0 ? 1 : 6)) {
            case 1, 2 -> "(%s %s %s)".formatted(condition(depth - 1), oneOf("AND", "OR"), condition(depth - 1));
            case 3 -> "NOT (%s)".formatted(condition(depth - 1));
            case 4 -> oneOf("true", "true", "NULL::boolean", "1 = 1");
            default -> test();
        };
    }

    private String test() {
        String symbol = pick(COMPARISONS);
        String not = oneOf("", "NOT ");
        return switch (random.nextInt(14)) {
            case 0 -> "%s %s %s".formatted(column(TEXTS), symbol, pick(WORDS));
            case 1 -> "%s %sIN (%s)".formatted(column(TEXTS), not, String.join(", ", some(3, () -> pick(WORDS))));
            case 2 -> "%s IS %sNULL".formatted(column(random.nextBoolean() ? LEVELS : MEASURES), not);
            case 3 ->
                "%s %s '%s'".formatted(column(TEXTS), not + oneOf("LIKE", "ILIKE"), oneOf("%o%", "c_", "S%", "%\\_"));
            case 4 ->
                "%s %s %s"
                        .formatted(
                                column(List.of("item", "item * 2", "year - 2022")),
                                symbol,
                                oneOf("1", "2.5", "-1", "2::float8"));
            case 5 ->
                "%s %s %s"
                        .formatted(
                                column(MEASURES),
                                symbol,
                                random.nextBoolean() ? oneOf("0", "0.3", "99.999") : number(0));
            case 6, 7 -> "%s %s %s".formatted(time(), symbol, instant());
            case 8 ->
                "%s %s %s"
                        .formatted(
                                oneOf(
                                                "date_trunc('" + pick(UNITS) + "', #)",
                                                "#::date",
                                                "# - interval '1 month 5 hours'")
                                        .replace("#", time()),
                                symbol,
                                instant());
            case 9 ->
                "extract(%s FROM %s) %s %s"
                        .formatted(oneOf("year", "month", "dow"), time(), symbol, oneOf("2023", "3"));
            case 10 ->
                "%s %s '%s'"
                        .formatted(
                                column(List.of("month", "week", "quarter")),
                                symbol,
                                oneOf("2023-10", "2023-W43", "2024-Q1", "2024"));
            case 11 ->
                "%s %sIN (SELECT # FROM sales WHERE day = '2023-10-29' AND item > 5)"
                        .formatted("@.#", not)
                        .replace("#", pick(LEVELS))
                        .replace("@", pick(tables));
            case 12 -> "%s %sBETWEEN %s AND %s".formatted(time(), not, instant(), instant());
            default ->
                "%s %s %s"
                        .formatted(
                                column(TEXTS),
                                symbol,
                                attributes && random.nextBoolean() ? column(List.of("note")) : column(TEXTS));
        };
    }

    private String time() {
        return column(List.of(attributes && random.nextBoolean() ? "sold_at" : "day"));
    }

    private String instant() {
        String day = oneOf("2023-03-01", "2023-10-01", "2023-10-28", "2023-10-29", "2024-03-31", "2024-04-01");
        return oneOf("date '#'", "timestamp '# @'", "timestamptz '# @'", "timestamptz '# @Z'")
                .replace("#", day)
                .replace("@", oneOf("00:00", "00:00", "01:00", "02:30", "22:00", "23:59:59.999999"));
    }

    private String direction() {
        return oneOf("", "DESC", "NULLS FIRST", "DESC NULLS LAST");
    }

    private String column(List<String> names) {
        return pick(tables) + "." + pick(names);
    }

    private static List<String> some(int count, Supplier<String> maker) {
        return Stream.generate(maker).limit(count).toList();
    }

    private String oneOf(String... choices) {
        return pick(List.of(choices));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
