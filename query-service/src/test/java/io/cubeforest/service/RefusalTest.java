package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalTest {
    private static final String COUNT = "SELECT count(*) FROM sales ";

    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory).add("2024-01-01|north|tea|1|1|1");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    /** In a statement, {@code ...} stands for a count of all sales. */
    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT sum(amount) OVER (PARTITION BY year) FROM sales => single values of 'amount'
            SELECT sum(DISTINCT amount) FROM sales => single values of 'amount'
            SELECT count(DISTINCT amount) FROM sales => needs a level
            SELECT sum(amount * discount) FROM sales => keep_events
            SELECT min(amount) FROM sales => does not keep min(amount)
            SELECT median(amount) FROM sales => keep_events
            SELECT * FROM sales => single events
            SELECT amount FROM sales => is a measure
            SELECT TOP 5 region FROM sales GROUP BY region => write LIMIT
            SELECT count(*) INTO t FROM sales => INTO is not
            ... WHERE amount > 5 => cannot test the measure
            ... WHERE 5 < amount => cannot test the measure
            ... GROUP BY year WITH ROLLUP => GROUP BY ROLLUP
            ... TABLESAMPLE SYSTEM (10) => always exact
            ... LIMIT 1, 2 => write LIMIT n OFFSET m
            ... FOR UPDATE => FOR is not
            BEGIN => PostgreSQL's protocol
            DELETE FROM sales => DELETE is not
            """)
    void refusesWhatItCannotAnswer(String sql, String reason) {
        assertRefused(sql.replace("...", COUNT), Kind.UNSUPPORTED, reason);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT sum(amont) FROM sales => line 1, column 12: no level or measure named 'amont'; did you mean 'amount'?
            SELECT count(*) FROM sale => column 22: no table named 'sale'; this store's is 'sales'
            ... JOIN other ON a = b => column 34: relation "other" does not exist; this store's table is "sales"
            SELECT lower(regoin) FROM sales => column 14: column "regoin" does not exist; did you mean 'region'?
            SELECT summ(amount) FROM sales => summ(numeric) does not exist; did you mean 'sum'?
            SELECT max(sum(amount)) FROM sales => aggregate functions are not allowed
            ... GROUP BY 1 => aggregate functions are not allowed in GROUP BY
            ... WHERE lower(region) = 'a' AND month = '2024-01-15' => cannot compare 'month'
            SELCT 1 => a query starts with SELECT
            SELECT region, count(*) FROM sales => column 8: 'region' must be in GROUP BY
            SELECT year FROM sales GROUP BY day => 'year' must be in GROUP BY
            SELECT DISTINCT year FROM sales GROUP BY year, day ORDER BY day => only selected columns
            SELECT count(*) a, sum(amount) a FROM sales ORDER BY a => two different columns
            SELECT count(*) total FROM sales ORDER BY totl => did you mean 'total'?
            SELECT count(*) n FROM sales WHERE n > 1 => cannot be used here
            SELECT t.region FROM sales GROUP BY region => neither the table
            SELECT region + 1 FROM sales GROUP BY region => region is text
            SELECT count(*) * 9223372036854775807 * 2 FROM sales => does not fit
            SELECT count(*), 0x1F FROM sales => not a number
            SELECT count(*), 1e999999999 FROM sales => limited to 100 digits
            ... WHERE year = 2024 AND month = '2024-01-15' => column 51: cannot compare 'month'
            ... GROUP BY month HAVING month > '2024-01-15' => column 51: cannot compare 'month'
            ... HAVING count(*) > 'many' => one is text
            ... WHERE day = DATE '2024-02-30' => not a date
            ... WHERE region = "north" => single quotes
            ... WHERE region = 'north => column 44: this string is never closed
            ... WHERE (year = 1 => parenthesis is never closed
            ... WHERE year = = 1 => column 42: syntax error at '='
            ... WHERE => cannot end with 'WHERE'
            ... WHERE year => needs a comparison
            ... WHERE count(*) > 1 => move it to HAVING
            ... WHERE region LIKE 'a' ESCAPE '' => one character
            ... WHERE year = ? => each ? needs one
            ... ORDER BY 2 => from 1 to 1
            ... ORDER BY (1) => not the constant
            ... LIMIT -1 => not negative
            ... LIMIT 1.5 => whole number
            ...; SELECT 1 => one statement
            -- nothing => empty
            """)
    void pointsAtMistakes(String sql, String message) {
        assertRefused(sql.replace("...", COUNT), Kind.INVALID, message);
    }

    @Test
    void countsLinesAndCodePoints() {
        assertRefused(COUNT + "\r\nWHERE region = '😀' AND yeer = 1", Kind.INVALID, "line 2, column 24: ");
    }

    @Test
    void boundsStatements() {
        assertRefused(COUNT + " ".repeat(300_000), Kind.LIMIT, "over the limit of 262,144");
        assertRefused(COUNT + "WHERE " + "(".repeat(50_000), Kind.LIMIT, "nesting");
        assertRefused(COUNT + "WHERE " + "NOT ".repeat(5_000) + "year = 1", Kind.LIMIT, "nesting");
        assertRefused(
                COUNT + "WHERE " + ("NOT ".repeat(15) + "(").repeat(16) + "year = 1" + ")".repeat(16),
                Kind.LIMIT,
                "nesting");
        assertRefused(COUNT + "WHERE " + "year=1 OR ".repeat(7000) + "year=1", Kind.LIMIT, "20,000 words");
        assertRefused(COUNT + "WHERE year = 1" + "+1".repeat(9000), Kind.LIMIT, "operators in a row");
        assertRefused(COUNT + "HAVING 0 < 1" + "*1e99".repeat(50), Kind.LIMIT, "1000 digits");
        assertRefused(COUNT + "GROUP BY CUBE (" + "year, ".repeat(40) + "day)", Kind.LIMIT, "256 grouping sets");
        assertRefused("SELECT " + "1,".repeat(1000) + "count(*) FROM sales", Kind.LIMIT, "1000 columns");
    }

    @Test
    void namesThePathThatAHandWrittenForestLacks(@TempDir Path directory) {
        try (TestStore narrow = new TestStore(directory, TestStore.SALES + "forest: {trees: [day/region, customer]}")) {
            narrow.add("2024-01-01|north|tea|1|1|1");
            CubeforestException refusal = catchThrowableOfType(
                    CubeforestException.class, () -> narrow.ask(COUNT + "GROUP BY region, product"));
            assertThat(refusal.kind()).isEqualTo(Kind.UNSUPPORTED);
            assertThat(refusal).hasMessageContaining("region").hasMessageContaining("product");
        }
    }

    @Test
    void mangledAndDeeplyNestedStatementsAreAnsweredOrRefusedButNeverCrash() {
        List<String> words = List.of(
                "SELECT DISTINCT AS FROM WHERE GROUP BY HAVING ORDER DESC NULLS LAST LIMIT OFFSET AND OR NOT IN BETWEEN LIKE ESCAPE IS NULL ( ) , * - + = < . year sum sales ROLLUP 1 'a' TRUE"
                        .split(" ", -1));
        List<String> wrappers = List.of(
                "( # )",
                "NOT ( # )",
                "( # AND year = 1 )",
                "sum ( # )",
                "year IN ( # , 1 )",
                "- ( # )",
                "( # ) IS NULL",
                "( # , year )",
                "year BETWEEN ( # ) AND 2",
                "sum ( DISTINCT # )",
                "( # ) LIKE 'a'",
                "sum ( # ORDER BY year )",
                "sum ( year ORDER BY # )",
                "sum ( year FROM # )",
                "( 1 + # ) * 2");
        List<String> frames = List.of(
                "SELECT count ( * ) FROM sales WHERE #",
                "SELECT # FROM sales",
                "SELECT 1 FROM # GROUP BY year",
                "SELECT year FROM sales GROUP BY # ORDER BY 1",
                "SELECT DISTINCT year , sum ( amount ) FROM sales GROUP BY ROLLUP ( year ) HAVING # ORDER BY 2 DESC NULLS LAST LIMIT 1 OFFSET 0");
        Random random = new Random(Long.getLong("seed", 1));
        int answered = 0;
        for (int i = 0; i < Long.getLong("seeds", 30) * 100; i++) {
            String sql = frames.get(random.nextInt(frames.size()));
            int wrapper = random.nextInt(wrappers.size());
            for (int depth = random.nextInt(4) == 0 ? 30 : random.nextInt(3); depth > 0; depth--) {
                sql = sql.replace("#", wrappers.get(i % 2 == 0 ? wrapper : random.nextInt(wrappers.size())));
            }
            List<String> tokens = new ArrayList<>(List.of(
                    sql.replace("#", random.nextBoolean() ? "year = 1" : "year").split(" ", -1)));
            for (int edits = random.nextInt(3); edits > 0; edits--) {
                tokens.add(random.nextInt(tokens.size() + 1), words.get(random.nextInt(words.size())));
                if (random.nextBoolean()) {
                    tokens.remove(random.nextInt(tokens.size()));
                }
            }
            String mangled = String.join(" ", tokens);
            try {
                store.ask(mangled);
                answered++;
            } catch (CubeforestException refusal) {
                assertThat(refusal.getMessage()).as(mangled).isNotBlank();
            } catch (RuntimeException | StackOverflowError crash) {
                throw new AssertionError(mangled, crash);
            }
        }
        assertThat(answered).isPositive();
    }

    private static void assertRefused(String sql, Kind kind, String message) {
        CubeforestException refusal = catchThrowableOfType(CubeforestException.class, () -> store.ask(sql));
        assertThat(refusal).as("the refusal").isNotNull().hasMessageContaining(message);
        assertThat(refusal.kind()).as(refusal.getMessage()).isEqualTo(kind);
    }
}
