package io.cubeforest.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Any text is read or refused. More runs: {@code -Dseeds=10000}. */
class ParserFuzzTest {
    private static final List<List<String>> STATEMENTS =
            """
            WITH w ( a ) AS MATERIALIZED ( VALUES ( 1 , 'b' ) ) SELECT DISTINCT ON ( a ) w . * , - 2.5 AS c FROM w LIMIT $1 OFFSET 2 ROWS
            SELECT sum ( DISTINCT a ORDER BY b DESC NULLS LAST ) FILTER ( WHERE a IS NOT NULL ) OVER ( w ROWS BETWEEN 1 PRECEDING AND CURRENT ROW ) FROM t WINDOW w AS ( PARTITION BY a )
            SELECT CASE WHEN a NOT BETWEEN 1 AND 2 OR b ILIKE 'c' ESCAPE '!' THEN CAST ( a AS numeric ( 5 , 2 ) ) ELSE b :: text [ ] END FROM s . t u ( v )
            SELECT extract ( day FROM timestamp with time zone 'a' AT TIME ZONE 'b' + INTERVAL '1' DAY ) , trim ( BOTH 'a' FROM substring ( b FROM 1 FOR 2 ) ) , make_interval ( days => 1 )
            SELECT 1 FROM a LEFT OUTER JOIN LATERAL f ( 1 ) WITH ORDINALITY g ON TRUE NATURAL JOIN ( b JOIN ( TABLE c ) d USING ( e ) ) GROUP BY GROUPING SETS ( ROLLUP ( a , ( b , c ) ) , ( ) ) , CUBE ( d ) HAVING count ( * ) > 0
            ( SELECT a = ANY ( ARRAY [ 1 ] ) , ( b ) . c [ 1 ] , EXISTS ( SELECT 1 ) ORDER BY 1 ) UNION ALL SELECT a NOT LIKE ALL ( SELECT b ) , a IN ( 1 , ? ) , a OPERATOR ( pg_catalog . ~ ) b COLLATE "C" FETCH FIRST 1 ROW ONLY
            EXPLAIN ( ANALYZE , FORMAT text ) SELECT mode ( ) WITHIN GROUP ( ORDER BY a ) , position ( 'a' IN b ) , a SIMILAR TO b , current_timestamp ( 3 )
            SET LOCAL a . b TO - 1 , 'c' ; SHOW TIME ZONE ; BEGIN ISOLATION LEVEL READ COMMITTED , READ ONLY ; ROLLBACK TO SAVEPOINT s ; DISCARD ALL
            DECLARE c NO SCROLL CURSOR WITH HOLD FOR VALUES ( 1 ) ; FETCH FORWARD 2 IN c ; PREPARE p ( double precision ) AS TABLE t ; EXECUTE p ( NULL )
            COPY t ( a ) TO STDOUT WITH ( FORMAT csv , FORCE_QUOTE ( a ) ) ; COPY ( TABLE t ) TO STDOUT CSV NULL AS 'a' ; CREATE TEMP TABLE t ; DESCRIBE t
            """.lines().map(line -> List.of(line.split(" ", -1))).toList();

    private static final List<String> ODD = List.of(
            "'",
            "\"",
            "`",
            "$",
            "$a$",
            "$0",
            "$key",
            "/*",
            "*/",
            "--",
            "E'\\",
            "E'\\uD800'",
            "1e",
            "1.2.3",
            "99999999999999999999",
            "\0",
            "😀",
            "\n");

    @Test
    void mangledStatementsAreReadOrRefusedAtAPlaceInTheText() {
        long seed = Long.getLong("seed", 1);
        Random random = new Random(seed);
        int tries = Integer.getInteger("seeds", 100) * 100;
        int read = 0;
        for (int i = 0; i < tries; i++) {
            String sql = mangled(random);
            try {
                for (ParsedStatement parsed : Parser.script(sql, i % 2 == 0 ? Dialect.NATIVE : Dialect.POSTGRES)) {
                    assertThat(parsed.shape()).isNotBlank();
                }
                read++;
            } catch (SqlException refusal) {
                assertThat(refusal.describe(sql)).as("seed %d: %s", seed, sql).startsWith("line ");
            } catch (RuntimeException | StackOverflowError crash) {
                throw new AssertionError("seed " + seed + ": " + sql, crash);
            }
        }
        assertThat(read).isBetween(tries / 50, tries / 2);
    }

    /** A parser that backtracked would never finish these. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (                                  | )
            (SELECT                            | )
            ((SELECT                           | ) + 1)
            (SELECT 1 FROM a JOIN b ON         | )
            (SELECT 1 GROUP BY ROLLUP (        | ))
            (WITH w AS (VALUES (               | )) TABLE w)
            f(1) OVER (ORDER BY                | )
            trim(                              | )
            CAST(                              | AS int)
            CASE WHEN                          | THEN 1 END
            1 IN (                             | )
            ARRAY[                             | ]
            """)
    void nestingIsReadUpToItsLimit(String before, String after) {
        int depth = 1;
        try {
            for (; ; depth += 7) {
                Parser.statement(
                        "SELECT " + (before + " ").repeat(depth) + "1" + (" " + after).repeat(depth), Dialect.NATIVE);
            }
        } catch (SqlException refusal) {
            assertThat(refusal.state()).isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
            assertThat(depth).isGreaterThan(30);
        }
    }

    private static String mangled(Random random) {
        List<String> tokens = new ArrayList<>(STATEMENTS.get(random.nextInt(STATEMENTS.size())));
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            List<String> other = random.nextInt(8) == 0 ? ODD : STATEMENTS.get(random.nextInt(STATEMENTS.size()));
            int from = random.nextInt(other.size());
            int at = random.nextInt(tokens.size() + 1);
            int cut = random.nextInt(10) == 0 ? tokens.size() : random.nextInt(3);
            tokens.subList(at, Math.min(tokens.size(), at + cut)).clear();
            tokens.addAll(at, other.subList(from, Math.min(other.size(), from + random.nextInt(4))));
        }
        return String.join(random.nextInt(20) == 0 ? "" : " ", tokens);
    }
}
