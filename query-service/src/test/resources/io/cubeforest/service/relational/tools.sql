-- Statements as BI tools and analysts spell them. After each name come the reads that EXPLAIN must show.

-- Metabase: a total => ()
SELECT AVG("public"."sales"."discount") AS "avg", COUNT(*) AS "count", MAX("public"."sales"."amount") AS "max" FROM "public"."sales"

-- Metabase: by quarter => (quarter)
SELECT CAST(DATE_TRUNC('quarter', "public"."sales"."day") AS date) AS "day", SUM("public"."sales"."profit") AS "sum"
FROM "public"."sales" GROUP BY CAST(DATE_TRUNC('quarter', "public"."sales"."day") AS date) ORDER BY 1 ASC

-- Metabase: by week from Monday => (week)
SELECT CAST(DATE_TRUNC('week', "public"."sales"."day") AS date) AS "day", COUNT(*) AS "count" FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: by week from Sunday => (day)
SELECT CAST((DATE_TRUNC('week', ("public"."sales"."day" + INTERVAL '1 day')) + INTERVAL '-1 day') AS date) AS "day", COUNT(*) AS "count"
FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: by quarter of the year, in a multi-select => (quarter)
SELECT CAST(extract(quarter from "public"."sales"."day") AS integer) AS "day", SUM("public"."sales"."quantity") AS "sum"
FROM "public"."sales" WHERE ("public"."sales"."state" = 'Utah') OR ("public"."sales"."state" IS NULL) GROUP BY 1 ORDER BY 1

-- Metabase: a custom column in a stage of its own => (segment)
SELECT "source"."kind" AS "kind", AVG("source"."amount") AS "avg"
FROM (SELECT "public"."sales"."amount" AS "amount", "public"."sales"."city" AS "city",
             CASE WHEN "public"."sales"."segment" = 'Consumer' THEN 'b2c' ELSE 'b2b' END AS "kind" FROM "public"."sales") AS "source"
GROUP BY "source"."kind" ORDER BY 1

-- Metabase: contains, on the grouped level => (city)
SELECT "city", COUNT(*) AS "count" FROM "public"."sales" WHERE LOWER("public"."sales"."city") LIKE '%port%' GROUP BY 1 ORDER BY 1

-- Metabase: does not contain, on another level => (city) (year)
SELECT "year", SUM("amount") AS "sum" FROM "public"."sales"
WHERE (NOT (LOWER("public"."sales"."city") LIKE '%port%')) OR ("public"."sales"."city" IS NULL) GROUP BY 1 ORDER BY 1

-- Metabase: SumIf and Share of two dimensions => (year, category) (year, region)
SELECT "year", SUM(CASE WHEN "category" = 'Toys' THEN "profit" ELSE 0.0 END) AS "toys",
       CAST(SUM(CASE WHEN "region" = 'East' THEN 1 ELSE 0.0 END) AS float) / NULLIF(COUNT(*), 0) AS "share"
FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: a cumulative count => (month)
SELECT "source"."day" AS "day", SUM(COUNT(*)) OVER (ORDER BY "source"."day" ASC ROWS UNBOUNDED PRECEDING) AS "count"
FROM (SELECT CAST(DATE_TRUNC('month', "public"."sales"."day") AS date) AS "day" FROM "public"."sales") AS "source"
GROUP BY "source"."day" ORDER BY 1

-- Metabase: relative dates => ()
SELECT SUM("amount") AS "sum" FROM "public"."sales"
WHERE ("day" >= DATE_TRUNC('month', (NOW() + INTERVAL '-1200 month'))) AND ("day" < DATE_TRUNC('month', (NOW() + INTERVAL '1 month')))

-- Metabase: two distinct counts => (region, customer) (region, item)
SELECT "region", count(distinct "customer") AS "count", count(distinct "item") AS "count_2", SUM("amount") FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: leaving out weekends => () (day)
SELECT COUNT(*) FROM "public"."sales" WHERE CAST(extract(isodow from "day") AS integer) NOT IN (6, 7)

-- Metabase: not null, and a measure with a default => () (segment)
SELECT "segment", SUM(COALESCE("discount", 0)) AS "sum", MIN(COALESCE("discount", -1)) AS "min", AVG(COALESCE("discount", 1))
FROM "public"."sales" WHERE "amount" IS NOT NULL GROUP BY 1 ORDER BY 1

-- Metabase: the probe for a privilege => nothing
SELECT TRUE AS "_" FROM "public"."sales" WHERE 1 <> 1 LIMIT 0

-- Metabase: a histogram => scan (amount)
SELECT FLOOR("amount" / 125.0) * 125.0 AS "amount", COUNT(*) AS "count" FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: a median => scan (segment, profit)
SELECT "segment", PERCENTILE_CONT(0.5) within group (order by "profit") AS "median" FROM "public"."sales" GROUP BY 1 ORDER BY 1

-- Metabase: single rows => scan each event
SELECT "day", SUBSTRING("city", 1, 5) AS "city", "amount" FROM "public"."sales" ORDER BY "amount" DESC, 1, 2 LIMIT 15

-- Superset: a time series => (month, category)
SELECT DATE_TRUNC('month', day) AS day, category AS category, sum(amount) AS "SUM(amount)" FROM public.sales
WHERE day >= TO_DATE('2023-02-11', 'YYYY-MM-DD') AND day < TO_TIMESTAMP('2024-02-11 08:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US')
GROUP BY DATE_TRUNC('month', day), category ORDER BY 3 DESC, 1, 2 LIMIT 10000

-- Superset: a series limit => (customer) (customer, quarter)
SELECT DATE_TRUNC('quarter', day) AS day, customer AS customer, avg(profit) AS "AVG(profit)" FROM public.sales
JOIN (SELECT customer AS customer__, sum(amount) AS mme_inner__ FROM public.sales GROUP BY customer ORDER BY mme_inner__ DESC LIMIT 4) AS series_limit
  ON customer = customer__
GROUP BY DATE_TRUNC('quarter', day), customer ORDER BY 1, 2

-- Superset: a virtual dataset of single rows => (state)
SELECT state AS state, sum(net) AS "SUM(net)" FROM (SELECT *, amount * 0.8 + 1 AS net FROM sales ORDER BY day) AS virtual_table GROUP BY state ORDER BY 1

-- Superset: a virtual dataset of totals => (region, week)
SELECT region, max(weekly) FROM (SELECT region, week, sum(amount) AS weekly, count(DISTINCT customer) AS unused FROM sales GROUP BY 1, 2) AS virtual_table
GROUP BY region ORDER BY 1

-- Superset: a WITH query => (region)
WITH __cte AS (SELECT region, category, amount FROM sales WHERE year = 2023)
SELECT region, sum(amount) AS "SUM(amount)" FROM __cte GROUP BY region HAVING (SUM(amount) > 100) ORDER BY 2 DESC

-- Superset: the values of a filter => (state)
SELECT DISTINCT state AS column_values FROM public.sales WHERE state ILIKE '%E%' ORDER BY 1 LIMIT 1000

-- Superset: by day of a timestamp => (day)
SELECT DATE_TRUNC('day', sold_at) AS sold_at, count(*) AS count FROM public.sales
WHERE sold_at >= TO_TIMESTAMP('2023-10-20 00:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US')
  AND sold_at < TO_TIMESTAMP('2023-11-05 00:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US')
GROUP BY 1 ORDER BY 1

-- Grafana: buckets of seconds => (day, region)
SELECT floor(extract(epoch from "day")/1209600)*1209600 AS "time", region AS metric, sum(amount) AS value FROM sales
WHERE "day" BETWEEN '2023-03-01T07:00:00Z' AND '2023-08-31T07:00:00.999Z' GROUP BY 1, 2 ORDER BY 1, 2

-- Grafana: a range of instants, whose ends are scanned => (month) scan (month)
SELECT date_trunc('month', sold_at) AS "time", sum(amount) AS value, max(quantity) FROM sales
WHERE sold_at BETWEEN '2023-10-29T00:30:00Z' AND '2024-03-31T01:00:00Z' GROUP BY 1 ORDER BY 1

-- Grafana: days in a named zone => (day)
SELECT (sold_at AT TIME ZONE 'Europe/Berlin')::date AS "time", count(*) FROM sales WHERE date(sold_at) > '2024-03-20' GROUP BY 1 ORDER BY 1

-- Grafana: days in another zone => scan (sold_at)
SELECT (sold_at AT TIME ZONE 'Asia/Tokyo')::date AS "time", count(*) FROM sales GROUP BY 1 ORDER BY 1

-- Grafana: variables => () (state)
SELECT COALESCE(sum(profit), 0) FROM sales WHERE ('$__all' IN ('$__all') OR segment IN ('$__all')) AND state ~ '^(Utah|Maine)$'

-- Grafana: seconds since 1970 => ()
SELECT count(*) FROM sales WHERE extract(epoch from day) >= 1690000000 AND extract(epoch from day) <= 1700000000.5

-- Tableau: date parts => (year, month)
SELECT CAST(TRUNC(EXTRACT(YEAR FROM "sales"."day")) AS INTEGER) AS "yr:day:ok", CAST(TRUNC(EXTRACT(MONTH FROM "sales"."day")) AS INTEGER) AS "mn:day:ok",
       SUM(1) AS "sum:Number of Records:ok"
FROM "public"."sales" "sales" WHERE (CAST(TRUNC(EXTRACT(YEAR FROM "sales"."day")) AS INTEGER) = 2023) GROUP BY 1, 2 ORDER BY 1, 2

-- Tableau: a total of nothing => ()
SELECT SUM("sales"."amount") AS "sum:amount:ok" FROM "public"."sales" "sales" WHERE ("sales"."city" = 'Nowhere') HAVING (COUNT(1) > 0)

-- Tableau: floats => (category)
SELECT CAST("sales"."category" AS TEXT) AS "category", AVG(CAST("sales"."quantity" AS DOUBLE PRECISION)) AS "avg:quantity:ok",
       SUM(CAST("sales"."amount" AS DOUBLE PRECISION) / 3) AS "sum:third:ok"
FROM "public"."sales" "sales" GROUP BY 1 ORDER BY 1

-- Tableau: a null-safe join to the top three => (city) (city, year)
SELECT "sales"."city", "sales"."year", SUM("sales"."profit") FROM "public"."sales" "sales"
INNER JOIN (SELECT "sales"."city" AS "city", COUNT(1) AS "$__alias__0" FROM "public"."sales" "sales" GROUP BY 1 ORDER BY 2 DESC NULLS LAST, 1 LIMIT 3) "t0"
  ON (("sales"."city" = "t0"."city") OR (("sales"."city" IS NULL) AND ("t0"."city" IS NULL)))
GROUP BY 1, 2 ORDER BY 1, 2

-- Tableau: a share of a fixed total => () (segment)
SELECT "sales"."segment", SUM("sales"."amount") / MIN("t0"."__measure__0") FROM "public"."sales" "sales"
CROSS JOIN (SELECT SUM("sales"."amount") AS "__measure__0" FROM "public"."sales" "sales" HAVING (COUNT(1) > 0)) "t0" GROUP BY 1 ORDER BY 1

-- Power BI: nested projections => (state)
select "_"."state", "_"."a0" from (select "rows"."state" as "state", sum(cast("rows"."quantity" as decimal)) as "a0"
  from (select "_"."state", "_"."quantity" from "public"."sales" "_"
        where "_"."day" < timestamp '2024-01-01 00:00:00' and cast("_"."item" as decimal) <> cast(2 as decimal)) "rows" group by "state") "_"
where not "_"."a0" is null order by "_"."state" limit 1000001

-- Power BI: a distinct count that counts null => (city)
select count(distinct "rows"."city") + max(case when "rows"."city" is null then 1 else 0 end) as "a0" from "public"."sales" "rows"

-- pandas: the columns => nothing
SELECT * FROM public.sales WHERE 0 = 1

-- analyst: a difference of measures without nulls => () (region)
SELECT region, sum(amount - profit), avg(amount - 2 * profit + quantity), max(-amount), min(3 - quantity) FROM sales GROUP BY 1 ORDER BY 1

-- analyst: a difference of measures with nulls => () scan (region)
SELECT region, sum(amount - discount), count(amount + discount) FROM sales GROUP BY 1 ORDER BY 1

-- analyst: a product of measures => scan (year)
SELECT year, sum(amount * quantity), min(profit) FROM sales WHERE amount > 3 * profit GROUP BY 1 ORDER BY 1

-- analyst: rates from a list => (category, year)
SELECT year, sum(amount * coalesce(rate, 1)), count(rate) FROM sales
LEFT JOIN (VALUES ('Toys', 0.07), ('Furniture', 0.19), ('Toys', 0.01)) AS tax(category, rate) USING (category) GROUP BY 1 ORDER BY 1

-- analyst: months without sales => (month)
SELECT m::date, count(s.amount), count(*), sum(s.amount) FROM generate_series(date '2022-08-01', date '2023-01-01', interval '1 month') m
LEFT JOIN sales s ON date_trunc('month', s.day) = m GROUP BY 1 ORDER BY 1

-- analyst: the cube joined to itself => (customer, category)
SELECT a.category, b.category, count(*), sum(a.amount), avg(b.discount) FROM sales a JOIN sales b ON a.customer = b.customer AND a.category < b.category
GROUP BY 1, 2 ORDER BY 1, 2

-- analyst: customers who stayed away => (customer)
SELECT customer FROM sales WHERE month = '2023-01' EXCEPT SELECT customer FROM sales WHERE month = '2023-02' ORDER BY 1

-- analyst: a correlated total => () (region, state)
SELECT region, state, sum(amount) / (SELECT sum(amount) FROM sales t WHERE t.region = s.region) FROM sales s GROUP BY 1, 2 ORDER BY 1, 2

-- analyst: the last thirty days => () (day)
SELECT sum(amount) FROM sales WHERE day > (SELECT max(day) - 30 FROM sales)

-- analyst: subtotals with labels => () (month) (month, region)
SELECT to_char(day, 'YYYY Mon') AS m, region, grouping(region), sum(quantity) FROM sales WHERE year = 2022 GROUP BY ROLLUP (1, 2) ORDER BY 1, 2, 3

-- analyst: the best two of each => (category, item)
SELECT * FROM (SELECT category, item, rank() OVER (PARTITION BY category ORDER BY sum(amount) DESC) FROM sales GROUP BY 1, 2) t WHERE rank <= 2 ORDER BY 1, 3

-- analyst: a percentile of a level => (day)
SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY day), mode() WITHIN GROUP (ORDER BY day) FILTER (WHERE day > '2024-01-01') FROM sales

-- analyst: distinct pairs => (year, state, city)
SELECT year, count(DISTINCT (state, city)) FROM sales GROUP BY 1 ORDER BY 1

-- analyst: the levels of each sale => (region, segment)
SELECT region, segment FROM sales WHERE month = '2023-05' ORDER BY 1, 2
