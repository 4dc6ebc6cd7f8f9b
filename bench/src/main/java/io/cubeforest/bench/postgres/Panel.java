package io.cubeforest.bench.postgres;

import io.cubeforest.bench.workload.Sale;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** One statement of a dashboard, as its tool spells it, with places for the values of the dashboard's filters. */
record Panel(String name, String template) {
    static final List<Panel> ALL = List.of(
            new Panel("metabase_total", """
                    SELECT SUM("public"."sales"."price") AS "sum", COUNT(*) AS "count" FROM "public"."sales"
                    WHERE ("public"."sales"."day" >= date '{from}') AND ("public"."sales"."day" < date '{to}')"""),
            new Panel("metabase_months", """
                    SELECT CAST(DATE_TRUNC('month', "public"."sales"."day") AS date) AS "day",
                           SUM("public"."sales"."price") AS "sum"
                    FROM "public"."sales" WHERE "public"."sales"."day" BETWEEN date '{from}' AND date '{to}'
                    GROUP BY CAST(DATE_TRUNC('month', "public"."sales"."day") AS date)
                    ORDER BY CAST(DATE_TRUNC('month', "public"."sales"."day") AS date) ASC"""),
            new Panel("metabase_share", """
                    SELECT "public"."sales"."year" AS "year",
                           SUM(CASE WHEN "public"."sales"."nation" = '{nation}' THEN "public"."sales"."price" ELSE 0.0 END) AS "sum",
                           SUM(CASE WHEN "public"."sales"."nation" = '{other}' THEN 1 ELSE 0.0 END) / COUNT(*) AS "share"
                    FROM "public"."sales" GROUP BY "public"."sales"."year" ORDER BY "public"."sales"."year" ASC"""),
            new Panel("metabase_cumulative", """
                    SELECT "source"."day" AS "day",
                           SUM(SUM("source"."price")) OVER (ORDER BY "source"."day" ASC ROWS UNBOUNDED PRECEDING) AS "sum"
                    FROM (SELECT CAST(DATE_TRUNC('quarter', "public"."sales"."day") AS date) AS "day",
                                 "public"."sales"."price" AS "price"
                          FROM "public"."sales" WHERE "public"."sales"."day" >= date '{from}') AS "source"
                    GROUP BY "source"."day" ORDER BY "source"."day" ASC"""),
            new Panel("superset_nations", """
                    SELECT nation AS nation, sum(price) AS "SUM(price)" FROM public.sales
                    WHERE day >= TO_DATE('{from}', 'YYYY-MM-DD') AND day < TO_DATE('{to}', 'YYYY-MM-DD')
                    GROUP BY nation ORDER BY "SUM(price)" DESC LIMIT 10000"""),
            new Panel("superset_series", """
                    SELECT DATE_TRUNC('year', day) AS day, nation AS nation, sum(price) AS "SUM(price)" FROM public.sales
                    JOIN (SELECT nation AS nation__, sum(price) AS mme_inner__ FROM public.sales
                          WHERE day >= TO_DATE('{from}', 'YYYY-MM-DD')
                          GROUP BY nation ORDER BY mme_inner__ DESC LIMIT 5) AS series_limit ON nation = nation__
                    WHERE day >= TO_DATE('{from}', 'YYYY-MM-DD')
                    GROUP BY DATE_TRUNC('year', day), nation ORDER BY "SUM(price)" DESC LIMIT 10000"""),
            new Panel("superset_suppliers", """
                    SELECT supplier AS supplier, sum(price) AS "SUM(price)" FROM public.sales
                    WHERE year IN ({year}) AND nation NOT IN ('{nation}')
                    GROUP BY supplier ORDER BY "SUM(price)" DESC, supplier LIMIT 10"""),
            new Panel("grafana_weeks", """
                    SELECT floor(extract(epoch from "day")/604800)*604800 AS "time", sum(price) AS value FROM sales
                    WHERE "day" BETWEEN '{from}T00:00:00Z' AND '{to}T23:59:59.999Z' GROUP BY 1 ORDER BY 1"""),
            new Panel("grafana_stat", """
                    SELECT COALESCE(avg(price), 0) AS value FROM sales
                    WHERE nation IN ('{nation}','{other}') AND "day" BETWEEN '{from}T06:30:00Z' AND '{to}T06:30:00Z'"""),
            new Panel("tableau_quarters", """
                    SELECT CAST(TRUNC(EXTRACT(YEAR FROM "sales"."day")) AS INTEGER) AS "yr:day:ok",
                           CAST(TRUNC(EXTRACT(QUARTER FROM "sales"."day")) AS INTEGER) AS "qr:day:ok",
                           SUM("sales"."price") AS "sum:price:ok"
                    FROM "public"."sales" "sales" WHERE ("sales"."nation" IN ('{nation}', '{other}'))
                    GROUP BY 1, 2 ORDER BY 1, 2"""),
            new Panel("powerbi_nations", """
                    select "_"."nation", "_"."a0"
                    from (select "rows"."nation" as "nation", sum("rows"."price") as "a0"
                          from (select "_"."nation", "_"."price" from "public"."sales" "_"
                                where "_"."day" < timestamp '{to} 00:00:00' and "_"."day" >= timestamp '{from} 00:00:00') "rows"
                          group by "nation") "_"
                    where not "_"."a0" is null order by "_"."nation" limit 1000001"""),
            new Panel("analyst_growth", """
                    SELECT year, sum(price) AS total,
                           round(100 * (sum(price) - lag(sum(price)) OVER (ORDER BY year))
                                 / lag(sum(price)) OVER (ORDER BY year), 2) AS growth
                    FROM sales WHERE nation <> '{nation}' AND year >= {year} GROUP BY year ORDER BY year"""));

    /** Returns statements that all differ: a range of dates is one to three years long, and starts on any day. */
    List<String> draw(List<Sale> sales, int count) {
        Random random = new Random(name.hashCode());
        return Stream.generate(() -> {
                    LocalDate from = LocalDate.of(1992, 1, 1).plusDays(random.nextInt(4 * 365));
                    return template.replace("{from}", from.toString())
                            .replace(
                                    "{to}",
                                    from.plusDays(random.nextInt(365, 3 * 365)).toString())
                            .replace("{year}", Integer.toString(from.getYear()))
                            .replace("{nation}", nation(sales, random))
                            .replace("{other}", nation(sales, random));
                })
                .limit(count)
                .distinct()
                .toList();
    }

    private static String nation(List<Sale> sales, Random random) {
        return sales.get(random.nextInt(sales.size())).nation().name();
    }
}
