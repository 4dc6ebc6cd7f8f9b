-- For psql, which ClientsTest points at Cubeforest and at PostgreSQL in turn.
\set VERBOSITY sqlstate
\d
\dt
\dt public.*
\d sales
\d+ sales
\d missing
\dv
\di
\dm
\ds
\df
\dT
\dD
\dp sales
\du analyst
\l shop
SELECT * FROM sales ORDER BY day;
SELECT city, sum(amount) FROM sales GROUP BY city \gdesc
SELECT max(day) AS last FROM sales \gset
SELECT count(*) FROM sales WHERE day < :'last';
\copy (SELECT day, city, customer, amount FROM sales ORDER BY day) to 'sales.csv' csv header
\! cat sales.csv
\copy sales (city, amount) to program 'sort'
\copy sales from 'sales.csv' csv header
\set FETCH_COUNT 2
SELECT day FROM sales ORDER BY day DESC;
\unset FETCH_COUNT
\set ON_ERROR_ROLLBACK on
BEGIN;
SELECT 1 / (count(*) - 6) FROM sales;
UPDATE sales SET amount = 0;
SELECT sum(amount) FROM sales;
COMMIT;
