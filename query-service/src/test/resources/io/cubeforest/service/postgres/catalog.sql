-- Questions of the kinds that tools put to the catalog. Each must get the answer that PostgreSQL gives.

-- Grafana: the version, and extensions
SELECT current_setting('server_version_num')::int / 10000, (SELECT extversion FROM pg_extension WHERE extname = 'timescaledb')

-- Grafana: tables, without their schema if it is on the path
SELECT CASE WHEN quote_ident(table_schema) IN (
         SELECT CASE trim(path[n]) WHEN '"$user"' THEN user ELSE trim(path[n]) END
         FROM string_to_array(current_setting('search_path'), ',') path,
              generate_series(array_lower(path, 1), array_upper(path, 1)) n)
       THEN quote_ident(table_name) ELSE table_schema || '.' || table_name END
FROM information_schema.tables WHERE table_schema NOT IN ('pg_catalog', 'information_schema')

-- Grafana: the columns of a name that may be qualified
SELECT quote_ident(column_name), data_type FROM information_schema.columns
WHERE array_length(parse_ident('public."sales"'), 1) = 2 AND table_name = (parse_ident('Public.Sales'))[2] ORDER BY 1

-- Metabase: tables
SELECT n.nspname, c.relname, d.description, s.n_live_tup IS NOT NULL
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
LEFT JOIN pg_description d ON d.objoid = c.oid AND d.classoid = 'pg_class'::regclass
LEFT JOIN pg_stat_user_tables s ON s.schemaname = n.nspname AND s.relname = c.relname
WHERE n.nspname !~ '^(pg_|information)' AND c.relkind IN ('r', 'p', 'v', 'f', 'm')

-- Metabase: what may be read
WITH everything AS (SELECT schemaname, tablename AS name FROM pg_tables UNION SELECT schemaname, viewname FROM pg_views
                    UNION SELECT schemaname, matviewname FROM pg_matviews)
SELECT name, has_any_column_privilege(current_user, '"' || schemaname || '"."' || name || '"', 'select'),
       has_table_privilege(format('%I.%I', schemaname, name), 'SELECT')
FROM everything WHERE schemaname = 'public' AND has_schema_privilege(current_user, schemaname, 'USAGE')

-- Metabase: fields
SELECT c.column_name, format('%s', c.udt_name), c.ordinal_position - 1, k.column_name IS NOT NULL, c.is_identity, c.is_generated,
       col_description(CAST(CAST(format('%I.%I', c.table_schema, c.table_name) AS regclass) AS oid), c.ordinal_position)
FROM information_schema.columns c
LEFT JOIN (SELECT u.table_name, u.column_name FROM information_schema.table_constraints t
           JOIN information_schema.key_column_usage u USING (constraint_name) WHERE t.constraint_type = 'PRIMARY KEY') k
       ON k.table_name = c.table_name AND k.column_name = c.column_name
WHERE c.table_schema !~ '^information_schema|pg_' ORDER BY 3

-- Power BI: everything about the columns, but for the right to update them
SELECT table_catalog, column_name, ordinal_position, column_default, is_nullable, data_type, character_maximum_length,
       character_octet_length, numeric_precision, numeric_precision_radix, numeric_scale, datetime_precision, udt_schema, udt_name
FROM INFORMATION_SCHEMA.columns WHERE TABLE_NAME = 'sales' ORDER BY ORDINAL_POSITION

-- Power BI: the character set
SELECT character_set_name, table_type FROM information_schema.character_sets, information_schema.tables WHERE table_name = 'sales'

-- Npgsql: types, with arrays told by their function
SELECT t.oid, t.typname, p.proname, CASE WHEN p.proname = 'array_recv' THEN 'a' ELSE t.typtype END, e.typname,
       (SELECT rngtypid FROM pg_range WHERE rngmultitypid = t.oid)
FROM pg_type t JOIN pg_proc p ON p.oid = t.typreceive LEFT JOIN pg_type e ON e.oid = t.typelem
WHERE t.typname IN ('bool', 'int4', 'int8', 'numeric', 'float8', 'text', 'date', 'timestamptz', 'interval', 'unknown', '_text') ORDER BY 1

-- DBeaver: every column of the attributes
SELECT a.attname, a.atttypid, a.attstattarget, a.attlen, a.attnum, a.attndims, a.atttypmod, a.attbyval, a.attalign, a.attstorage,
       a.attnotnull, a.atthasdef, a.attidentity, a.attgenerated, a.attislocal, a.attcollation, a.attacl,
       format_type(a.atttypid, a.atttypmod), a.atttypid::regtype, a.attrelid::regclass, pg_get_expr(d.adbin, d.adrelid, true), p.objid
FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
LEFT JOIN pg_depend p ON p.refobjid = a.attrelid AND p.refobjsubid = a.attnum AND p.deptype = 'i'
WHERE a.attrelid = 'public.sales'::regclass AND a.attnum > 0 ORDER BY a.attnum

-- DBeaver: the session, the database and the table
SELECT current_schema(), session_user, current_catalog, d.datname, pg_encoding_to_char(d.encoding), pg_get_userbyid(c.relowner),
       pg_get_partkeydef(c.oid), pg_total_relation_size(c.oid) > 0, obj_description(c.oid, 'pg_class'), pg_is_in_recovery()
FROM pg_database d, pg_class c WHERE d.datname = current_database() AND c.oid = to_regclass('sales')

-- Tableau, through ODBC: keys
SELECT a.attname FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[0]
WHERE i.indisprimary = 't' AND i.indrelid = 'sales'::regclass

-- psql 18: what refers to the table, or to one that it is a partition of
SELECT count(*) FROM pg_constraint
WHERE confrelid IN (VALUES ('sales'::regclass) UNION ALL SELECT pg_partition_ancestors('sales'))

-- Names and sizes
SELECT quote_ident('day'), quote_ident('order'), quote_ident('A"b'), to_regclass('missing'), to_regtype('int'), 'pg_type'::regclass::oid,
       pg_typeof(sum(quantity)), pg_size_pretty(10239::bigint), pg_size_pretty(123456789::bigint), current_schemas(true)
FROM sales

-- The catalog's own tables have PostgreSQL's columns
SELECT c.relname, string_agg(a.attname, ',' ORDER BY a.attnum) FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0
WHERE c.relname IN ('pg_class', 'pg_attribute', 'pg_type', 'pg_database', 'pg_namespace', 'pg_proc', 'pg_stat_activity', 'tables', 'columns')
GROUP BY 1 ORDER BY 1
