package io.cubeforest.files.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The grammar, which reads both statements and the conditions in cube files. */
final class SqlTargets {
    private static final List<byte[]> SEEDS = Stream.of(
                    "SELECT city, sum(amount) FILTER (WHERE day >= DATE '2024-03-01') FROM sales GROUP BY ROLLUP (1) LIMIT 5",
                    "WITH w AS (VALUES (1, E'a\\n')) SELECT CASE WHEN a IN (1, $1) THEN rank() OVER (ORDER BY b::text) END FROM w JOIN \"v\" USING (a)",
                    "SET TIME ZONE 'UTC'; /* and */ COPY (TABLE sales) TO STDOUT (FORMAT csv)")
            .map(sql -> sql.getBytes(UTF_8))
            .toList();

    private SqlTargets() {}

    static List<FuzzTarget> all() {
        return Stream.of(Dialect.values())
                .map(dialect -> new FuzzTarget(
                        "sql-" + dialect.name().toLowerCase(Locale.ROOT),
                        SEEDS,
                        bytes -> read(new String(bytes, UTF_8), dialect)))
                .toList();
    }

    private static void read(String sql, Dialect dialect) {
        try {
            Parser.script(sql, dialect).forEach(ParsedStatement::shape);
        } catch (SqlException refusal) {
            throw CubeforestException.invalid(refusal.describe(sql));
        }
    }
}
