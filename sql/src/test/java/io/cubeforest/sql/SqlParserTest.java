package io.cubeforest.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.sql.SqlException.Kind;
import io.cubeforest.sql.SyntaxTree.Verb;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlParserTest {
    private final SqlParser parser = new SqlParser((given, valid) -> "try " + valid);

    @ParameterizedTest
    @CsvSource({
        "SELECT a FROM t;, SELECT, SELECT",
        "explain SELECT a FROM t, EXPLAIN, SELECT",
        "EXPLAIN ANALYZE SELECT a FROM t, EXPLAIN_ANALYZE, SELECT",
        "DESC t, DESCRIBE, t"
    })
    void findsTheVerbAndGivesEachCallerItsOwnCursor(String sql, Verb verb, String first) {
        SyntaxTree tree = parser.parse(sql);
        assertThat(tree.verb()).isEqualTo(verb);
        assertThat(tree.cursor().take().text()).isEqualTo(first);
        assertThat(tree.cursor().take().text()).isEqualTo(first);
    }

    @Test
    void statementsThatDifferOnlyInNamesAndValuesShareATree() {
        assertThat(parser.parse("SELECT sum(a) FROM t WHERE b IN (1, 2, 3)").select())
                .hasToString("SELECT x(x) FROM x WHERE x IN (x)")
                .isSameAs(parser.parse("select max(c) from u where d in ('e')").select());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ;                              | INVALID     | the statement is empty
            SELEC a                        | INVALID     | line 1, column 1: a statement cannot start with 'SELEC'; try [SELECT, EXPLAIN, DESCRIBE]
            SELECT 'a                      | INVALID     | line 1, column 8: this string is never closed
            SELECT (a FROM t               | INVALID     | line 1, column 8: this parenthesis is never closed
            SELECT a FROM t WHERE          | INVALID     | line 1, column 17: the statement cannot end with 'WHERE'
            SELECT 0x1F                    | INVALID     | line 1, column 8: '0x1F' is not a number such as 1250.50
            SELECT 1e999999999             | INVALID     | line 1, column 8: a number is limited to 100 digits
            SELECT DATE '2023-02-29'       | INVALID     | line 1, column 13: '2023-02-29' is not a date such as '2024-03-01'
            SELECT 1; SELECT 2             | INVALID     | line 1, column 11: send one statement in each request
            SELECT a FROM (SELECT 1)       | UNSUPPORTED | line 1, column 16: subqueries are not supported
            DELETE FROM t                  | UNSUPPORTED | line 1, column 1: DELETE is not supported; events come in through ingest or load
            """)
    void refusesWithAKindAndAPosition(String sql, Kind kind, String message) {
        assertRefused(sql, kind, message);
    }

    @Test
    void countsLinesAndCodePoints() {
        assertRefused("SELECT\n'😀', 'a", Kind.INVALID, "line 2, column 6: this string is never closed");
    }

    @Test
    void boundsNestingAndLength() {
        assertRefused("SELECT " + "(".repeat(33), Kind.LIMIT, "line 1, column 40: nesting is limited to 32 levels");
        assertRefused(
                " ".repeat(SqlParser.STATEMENT_CHARS_MAX + 1),
                Kind.LIMIT,
                "the statement has %,d characters, which is over the limit of %,d".formatted(262_145, 262_144));
    }

    private void assertRefused(String sql, Kind kind, String message) {
        assertThatThrownBy(() -> parser.parse(sql))
                .hasMessage(message)
                .isInstanceOfSatisfying(
                        SqlException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }
}
