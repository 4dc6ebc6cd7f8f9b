-- The corners of the language. After a name comes the SQLSTATE of its error, if it has one.

-- no table
SELECT 1, 'a', NULL, 2.50, true, -3000000000, 1 + 1 AS two, (SELECT 4), '5'::int, ARRAY[1, NULL], CASE WHEN false THEN 1 END, EXISTS (SELECT 1)

-- every column
SELECT * FROM sales ORDER BY sold_at, amount LIMIT 7 OFFSET 3

-- a false HAVING over one group
SELECT count(*) FROM sales HAVING 1 = 0

-- a false filter above one group
SELECT * FROM (SELECT count(*) FROM sales) t WHERE 1 = 0

-- groups of nothing
SELECT region, count(*), sum(amount), count(DISTINCT city), avg(item) FROM sales WHERE year = 1900 GROUP BY ROLLUP (region)

-- a constant key over nothing
SELECT 'x', count(*) FROM sales WHERE year = 1900 GROUP BY 1

-- a filter on a key that a grouping set leaves out
SELECT * FROM (SELECT region, year, count(*) FROM sales GROUP BY CUBE (region, year)) t WHERE region IS NULL

-- labels that are no periods
SELECT count(*) FILTER (WHERE month >= '2023'), count(*) FROM sales WHERE month < '2024-13' AND week <> 'x' AND quarter IN ('2023-Q1', '2023-Q5', '')

-- days outside the calendar
SELECT count(*) FROM sales WHERE day < '20000-01-01' AND day >= '0001-01-01'::timestamptz AND day NOT IN ('20000-01-01', '2023-10-29')

-- nulls in lists
SELECT (SELECT count(*) FROM sales WHERE region NOT IN ('East', NULL)), (SELECT count(*) FROM sales WHERE region NOT IN (SELECT state FROM sales)),
       (SELECT count(*) FROM sales WHERE region NOT IN (SELECT state FROM sales WHERE false)),
       (SELECT count(*) FROM sales WHERE NOT (region = ANY (NULL::text[]))), (SELECT count(*) FROM sales WHERE NOT (day > NULL))

-- a test that would fail on values that another leaves out
SELECT year, count(*) FROM sales WHERE quantity > 100 AND customer::int > 5 GROUP BY 1

-- an argument that would fail outside its filter
SELECT sum(100 / item) FILTER (WHERE item <> 0), count(DISTINCT 100 / quantity) FILTER (WHERE quantity <> 0) FROM sales

-- an argument that would fail outside its join
SELECT sum(amount / item) FROM sales JOIN (VALUES (1), (2)) v(i) ON item = i

-- a full join
SELECT coalesce(region, r), count(*), count(r), sum(coalesce(amount, 5)), min(discount), sum(w * quantity)
FROM sales FULL JOIN (VALUES ('East', 1), ('North', 2), ('East', 3)) v(r, w) ON region = r GROUP BY 1

-- a computed column of a padded side
SELECT r, sum(one), count(one), max(label) FROM (VALUES ('East'), ('North')) v(r)
LEFT JOIN (SELECT region, 1 AS one, coalesce(city, '?') AS label FROM sales) s ON region = r GROUP BY 1

-- an anti-join
SELECT r FROM (VALUES ('East'), ('North'), (NULL)) v(r) LEFT JOIN sales ON region = r WHERE region IS NULL

-- a join of single rows
SELECT a.sold_at, b.amount FROM sales a JOIN sales b USING (day, customer) WHERE a.amount < b.amount AND a.profit > 100

-- a natural join, and commas
SELECT * FROM (VALUES (1, 'a'), (2, 'b')) a(k, x) NATURAL FULL JOIN (VALUES (2.0, 'c'), (3, 'd')) b(k, y), generate_series(1, 2) g WHERE g <= k

-- a lateral top
SELECT r.region, t.* FROM (SELECT DISTINCT region FROM sales) r
LEFT JOIN LATERAL (SELECT customer, sum(amount) FROM sales WHERE region = r.region GROUP BY 1 ORDER BY 2 DESC LIMIT 2) t ON true

-- lateral values of each sale
SELECT name, sum(value) FROM sales, LATERAL (VALUES ('amount', amount), ('profit', profit)) v(name, value) GROUP BY 1

-- a subquery that is correlated two levels up
SELECT y, (SELECT max(n) FROM (SELECT count(*) AS n FROM sales WHERE item > (SELECT y - 2020) GROUP BY region) t) FROM generate_series(2021, 2024) y

-- a key that holds a subquery
SELECT (SELECT max(year) FROM sales) - year AS age, count(*) FROM sales GROUP BY (SELECT max(year) FROM sales) - year

-- subqueries that are nearly alike
SELECT (SELECT min(item) FROM sales), (SELECT max(item) FROM sales), (SELECT item FROM sales ORDER BY 1 LIMIT 1),
       (SELECT item FROM sales ORDER BY 1 NULLS FIRST LIMIT 1), (VALUES (1)), (VALUES (2)), (SELECT count(DISTINCT item) FROM sales),
       (SELECT count(item) FROM sales), ARRAY(SELECT generate_series(1, 2)), ARRAY(SELECT generate_series(1, 3)),
       ARRAY(SELECT 1 INTERSECT ALL SELECT 1), ARRAY(SELECT 1 EXCEPT ALL SELECT 1), (SELECT '1'::int), (SELECT '1'::numeric(3, 1))

-- EXISTS for each sale
SELECT count(*) FROM sales s WHERE NOT EXISTS (SELECT 1 FROM sales t WHERE t.customer = s.customer AND t.day > s.day)

-- sales above their category's average
SELECT category, count(*) FROM sales s WHERE amount > (SELECT avg(amount) FROM sales WHERE category = s.category) GROUP BY 1

-- rows in a subquery
SELECT count(*) FROM sales WHERE (region, city) NOT IN (SELECT region, city FROM sales WHERE state = 'Vermont') OR (year, item) > (2024, 6)

-- ANY and ALL
SELECT item, item > ALL (SELECT item FROM sales WHERE category = 'Furniture'), item < ANY (ARRAY[0, NULL]) FROM sales GROUP BY 1

-- set operations that keep repeats
(SELECT region FROM sales WHERE month = '2023-01' INTERSECT ALL SELECT region FROM sales WHERE month = '2023-02')
UNION ALL (SELECT state FROM sales WHERE month = '2023-01' EXCEPT ALL SELECT state FROM sales WHERE month = '2023-02')

-- the types of a union
SELECT 1 AS n, NULL UNION SELECT 2.5, 'x' UNION SELECT item, city FROM sales ORDER BY n DESC NULLS LAST, 2 LIMIT 9

-- a total over a union
SELECT k, sum(v), count(v) FROM (SELECT region AS k, amount AS v FROM sales UNION ALL SELECT segment, -discount FROM sales UNION ALL SELECT 'East', 1) t GROUP BY 1

-- a WITH query used twice
WITH m(k, total) AS (SELECT date_trunc('month', day), sum(amount) FROM sales GROUP BY 1)
SELECT a.k, a.total - b.total FROM m a LEFT JOIN m b ON b.k = a.k - interval '1 year' ORDER BY 1

-- ranks
SELECT item, region, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w, ntile(5) OVER (ORDER BY item, region)
FROM sales GROUP BY 1, 2 WINDOW w AS (ORDER BY item DESC)

-- frames
SELECT item, sum(count(*)) OVER (ORDER BY item RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING), max(count(*)) OVER (ORDER BY item % 3 GROUPS 1 PRECEDING),
       nth_value(item, 2) OVER w, first_value(item) OVER w, last_value(item) OVER w, lead(item, 2, -9) OVER w, count(*) FILTER (WHERE item > 0) OVER w
FROM sales GROUP BY 1 WINDOW w AS (ORDER BY item DESC ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING)

-- a frame of days
SELECT day, avg(sum(amount)) OVER (ORDER BY day RANGE interval '6 days' PRECEDING) FROM sales WHERE year = 2022 GROUP BY 1 ORDER BY 1

-- a window over single sales
SELECT sold_at, amount, sum(amount) OVER (PARTITION BY customer ORDER BY sold_at) FROM sales WHERE month = '2023-10'

-- the last sale of each
SELECT DISTINCT ON (customer) customer, sold_at, note FROM sales ORDER BY customer, sold_at DESC, note

-- collected values
SELECT region, string_agg(DISTINCT city, '/'), array_agg(item ORDER BY item DESC) FILTER (WHERE day < '2022-12-01'), bool_or(note = 'n1'),
       stddev(quantity), sum(DISTINCT item), max(note), min(sold_at), count(note)
FROM sales GROUP BY 1

-- values collected from a sorted subquery
SELECT string_agg(customer, ',') FROM (SELECT customer FROM sales WHERE year = 2022 ORDER BY amount DESC) t

-- set functions in the list
SELECT region, unnest(ARRAY['a', 'b', 'c']), generate_series(1, 2), ARRAY(SELECT DISTINCT state FROM sales WHERE region = s.region ORDER BY 1) FROM sales s GROUP BY region

-- a limit of a limit
SELECT sum(amount) FROM (SELECT * FROM (SELECT amount FROM sales ORDER BY amount LIMIT 30) a WHERE amount < 0 LIMIT NULL OFFSET 5) b

-- a bad literal that no row reaches => 22007
SELECT 1 FROM sales WHERE false AND day > 'soon'

-- an ungrouped column => 42803
SELECT region, city FROM sales GROUP BY region

-- an aggregate in WHERE => 42803
SELECT 1 FROM sales WHERE count(*) > 1

-- an unknown column => 42703
SELECT regoin FROM sales

-- an ambiguous column => 42702
SELECT region FROM sales a, sales b

-- an unknown table => 42P01
SELECT 1 FROM orders

-- text against a number => 42883
SELECT 1 FROM sales WHERE region = 1

-- a window in WHERE => 42P20
SELECT 1 FROM sales WHERE rank() OVER () = 1

-- two rows for one value => 21000
SELECT (SELECT DISTINCT year FROM sales)

-- division by zero => 22012
SELECT year FROM sales WHERE 1 / item > 0 GROUP BY 1

-- a negative limit => 2201W
SELECT year FROM sales LIMIT -1

-- a negative frame => 22013
SELECT sum(year) OVER (ORDER BY year ROWS -1 PRECEDING) FROM sales GROUP BY year
