package io.cubeforest.bench.workload;

import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/** A query with many groups or a long range, for us and for the raw rows of DuckDB. */
public record Question(Query query, String sql, List<Object> parameters) {
    /** How many a contender may practise on, so that it has touched most of what a later one reads. */
    public static final int PRACTICE = 10_000;

    private static final int RANGE_DAYS = 1_400;

    /** The kinds of question. */
    public enum Kind {
        BY_MONTH,
        BY_NATION_YEAR,
        SUPPLIER_RANGE,
        TOP10;

        public String key() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Draws the supplier, the range and the year at random. */
        public List<Question> draw(List<Sale> sales, int count, long seed) {
            Random random = new Random(seed);
            return Stream.generate(() -> switch (this) {
                        case BY_MONTH -> byMonth();
                        case BY_NATION_YEAR -> byNationAndYear();
                        case SUPPLIER_RANGE ->
                            supplierRange(
                                    sales.get(random.nextInt(sales.size()))
                                            .supplier()
                                            .name(),
                                    LocalDate.of(1992, 6, 1).plusDays(random.nextInt(700)));
                        case TOP10 -> topTen(1993 + random.nextInt(5));
                    })
                    .limit(count)
                    .toList();
        }
    }

    @Override
    public String toString() {
        return sql + " " + parameters;
    }

    /** Grouping by day first spares DuckDB a date function on every row. */
    private static Question byMonth() {
        return new Question(totalsBy("month").build(), """
                SELECT strftime(ship_date, '%Y-%m'), sum(n), sum(s)
                FROM (SELECT ship_date, count(*) n, sum(price) s FROM sales GROUP BY 1) GROUP BY 1 ORDER BY 1""", List.of());
    }

    private static Question byNationAndYear() {
        return new Question(
                totalsBy("nation", "year").build(),
                "SELECT nation, year(ship_date), count(*), sum(price) FROM sales GROUP BY 1, 2 ORDER BY 1, 2",
                List.of());
    }

    private static Question supplierRange(String supplier, LocalDate first) {
        LocalDate last = first.plusDays(RANGE_DAYS - 1);
        Filter filter = Filter.and(
                Filter.equal("supplier", supplier), Filter.between("day", first.toString(), last.toString()));
        return new Question(
                totalsBy().where(filter).build(),
                "SELECT count(*), sum(price) FROM sales WHERE supplier = ? AND ship_date BETWEEN ? AND ?",
                List.of(supplier, first, last));
    }

    private static Question topTen(int year) {
        return new Question(
                totalsBy("customer")
                        .where(Filter.equal("year", year))
                        .orderBy(Expression.sum("price"), Query.Direction.DESCENDING)
                        .limit(10)
                        .build(),
                """
                SELECT customer, count(*), sum(price) FROM sales WHERE ship_date BETWEEN ? AND ?
                GROUP BY 1 ORDER BY 3 DESC, 1 LIMIT 10""",
                List.of(LocalDate.of(year, 1, 1), LocalDate.of(year, 12, 31)));
    }

    private static Query.Builder totalsBy(String... levels) {
        Query.Builder query = Query.builder();
        Arrays.stream(levels).map(Expression::level).forEach(query::select);
        query.select(Expression.count()).select(Expression.sum("price"));
        return levels.length == 0 ? query : query.groupBy(levels);
    }
}
