package io.cubeforest.sql;

import static io.cubeforest.sql.Dialect.NATIVE;
import static io.cubeforest.sql.Dialect.POSTGRES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParserTest {
    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            a OR b AND NOT c = d IS NULL OR e => Or([a And([b Not(IsNull(Operator(= [c d])))]) e])
            a || b + c * -d ^ 2 => Operator(|| [a Operator(+ [b Operator(* [c Operator(^ [Operator(- [d]) 2])])])])
            a - b - -1.50 => Operator(- [Operator(- [a b]) -1.50])
            -1::text => Operator(- [Cast(1 TypeName(text))])
            a!=-1 => Operator(<> [a -1])
            a NOT BETWEEN 1 AND 2 AND b => And([Not(Between(a 1 2)) b])
            a NOT ILIKE b || 'c' ESCAPE '!' => Not(Like(a Operator(|| [b 'c']) '!' ignoreCase))
            a NOT LIKE ALL (b) => Not(ArrayComparison(a ~~ b))
            a SIMILAR TO 'b' => Operator(~ [a Call(similar_to_escape ['b'])])
            a IS NOT DISTINCT FROM b + 1 => Not(IsDistinct(a Operator(+ [b 1])))
            a OPERATOR(pg_catalog.~) 'b' COLLATE pg_catalog.default => Operator(~ [a Collate('b' default)])
            a <> ALL (b[1]) => ArrayComparison(a <> all Subscript(b 1))
            a IN ((VALUES (1))) => QueryComparison(a = Query(Values([[1]])))
            a IN ((VALUES (1)), 2) => In(a [Subquery(Query(Values([[1]]))) 2])
            (s.f(a)).n => Field(Call(s.f [a]) n)
            "A".b.Order => Column([A b] order)
            a::double precision::char::"char"[] => Cast(Cast(Cast(a TypeName(float8)) TypeName(bpchar [1])) TypeName(char array))
            CAST(a AS timestamp(3) with time zone) => Cast(a TypeName(timestamptz [3]))
            timestamp with time zone 'a' AT TIME ZONE 'b' => Call(timezone ['b' Cast('a' TypeName(timestamptz))])
            INTERVAL '3' DAY => Cast('3 DAY' TypeName(interval))
            extract(YEAR FROM current_date) => Call(extract ['year' Call(current_date)])
            substring(a FOR 2) || position('b' IN c) => Operator(|| [Call(substring [a 1 2]) Call(position [c 'b'])])
            trim(LEADING 'x' FROM left(a, $2)) => Call(ltrim [Call(left [a Parameter(1)]) 'x'])
            CASE a WHEN 1 THEN ARRAY[b] ELSE NULL END => Case(a [When(1 Array([b]))] null)
            pg_catalog.count(*) FILTER (WHERE a) OVER w => Call(count star a Window(w))
            mode() WITHIN GROUP (ORDER BY a DESC NULLS LAST) => Call(mode [SortKey(a descending false)] withinGroup)
            f(DISTINCT a ORDER BY b) OVER (PARTITION BY c ROWS 1 PRECEDING) => Call(f [a] distinct [SortKey(b)] Window([c] Frame(ROWS Bound(PRECEDING 1) Bound(CURRENT_ROW))))
            E'\\x41\\'\\101''' || $q$'$$q$ || 'it''s \\' /* a /* b */ c */ => Operator(|| [Operator(|| ['A'A'' ''$']) 'it's \\'])
            """)
    void readsExpressions(String sql, String tree) {
        assertThat(Trees.print(Parser.expression(sql, POSTGRES))).isEqualTo(tree);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT DISTINCT ON (a) t.*, b c, d AS from FROM s.t => Query(Select([a] [Item(Star([t])) Item(b c) Item(d from)] [Named([s] t)]))
            VALUES (1) UNION ALL VALUES (2) INTERSECT (VALUES (3) LIMIT 4) OFFSET 5 FETCH FIRST ROW ONLY => Query(SetOperation(UNION all Values([[1]]) SetOperation(INTERSECT Values([[2]]) Query(Values([[3]]) 4))) 1 5)
            (SELECT a ORDER BY b) LIMIT 1 => Query(Select([Item(a)]) [SortKey(b)] 1)
            WITH w (a) AS (VALUES (1)) TABLE w => Query([With(w [a] Query(Values([[1]])))] Select([Item(Star())] [Named(w)]))
            SELECT 1 FROM a LEFT JOIN b USING (c) CROSS JOIN f(1) g (h) => Query(Select([Item(1)] [Join(INNER Join(LEFT Named(a) Named(b) [c]) Function(Call(f [1]) Alias(g [h])))]))
            SELECT 1 FROM ((VALUES (1)) v JOIN b JOIN c ON x ON y) => Query(Select([Item(1)] [Join(INNER Derived(Query(Values([[1]])) Alias(v)) Join(INNER Named(b) Named(c) x) y)]))
            SELECT 1 GROUP BY (a + 1) * 2, ROLLUP (b, (c, d)) => Query(Select([Item(1)] [[Operator(* [Operator(+ [a 1]) 2]) b c d] [Operator(* [Operator(+ [a 1]) 2]) b] [Operator(* [Operator(+ [a 1]) 2])]]))
            SELECT 1 GROUP BY GROUPING SETS (CUBE (a, b), ()), c => Query(Select([Item(1)] [[a b c] [a c] [b c] [c] [c]]))
            EXPLAIN (COSTS off, ANALYZE) VALUES (1) => Explain(Query(Values([[1]])) analyze)
            SET SESSION DateStyle TO ISO, 'MDY' => Set(datestyle [iso MDY])
            SET LOCAL TIME ZONE -7 => Set(timezone [-7] local)
            SET SESSION AUTHORIZATION DEFAULT => Set(session_authorization)
            RESET a.b => Set(a.b reset)
            SHOW TRANSACTION ISOLATION LEVEL => Show(transaction_isolation)
            SET SESSION CHARACTERISTICS AS TRANSACTION READ WRITE => SetTransaction(Modes(false) session)
            BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY => Begin(Modes(repeatable read readOnly))
            COMMIT AND CHAIN => End(commit chain)
            ROLLBACK TO SAVEPOINT "A" => RollbackTo(A)
            DECLARE c BINARY NO SCROLL CURSOR WITH HOLD FOR VALUES (1) => Declare(c binary hold Query(Values([[1]])))
            FETCH FORWARD 10 FROM c => Fetch(c 10)
            DEALLOCATE ALL => Deallocate()
            PREPARE p (int) AS VALUES ($1) => Prepare(p [TypeName(int4)] Query(Values([[Parameter(0)]])))
            COPY t (a) TO STDOUT csv header NULL AS '-' => Copy(Query(Select([Item(a)] [Named(t)])) {format=csv, header=true, null=-})
            COPY (VALUES (1)) TO STDOUT WITH (FORMAT csv, HEADER) => Copy(Query(Values([[1]])) {format=csv, header=true})
            COPY t FROM STDIN => Write(COPY FROM)
            CREATE LOCAL TEMPORARY TABLE t (a int) ON COMMIT PRESERVE ROWS => Write(CREATE TABLE)
            """)
    void readsStatements(String sql, String tree) {
        assertThat(Trees.print(Parser.statement(sql, POSTGRES).statement())).isEqualTo(tree);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            ; => 42601 => the statement is empty
            SELEC a => 42601 => line 1, column 1: a statement cannot start with 'SELEC'; a query starts with SELECT
            SELECT 'a => 42601 => line 1, column 8: this string is never closed
            SELECT (a FROM t => 42601 => line 1, column 8: this parenthesis is never closed
            SELECT a FROM t WHERE => 42601 => line 1, column 17: the statement cannot end with 'WHERE'
            SELECT a < b < c => 42601 => line 1, column 14: syntax error at '<'
            SELECT 0x1F => 42601 => line 1, column 8: '0x1F' is not a number such as 1250.50
            SELECT 1e999999999 => 42601 => line 1, column 8: a number is limited to 100 digits
            SELECT 1; SELECT 2 => 42601 => line 1, column 11: send one statement in each request
            SELECT $0 => 42P02 => line 1, column 8: there is no parameter '$0'
            SELECT ?, $1 => 42601 => line 1, column 11: write all parameters as ?, or all as $1, $2 and so on
            SELECT a INTO t FROM u => 25006 => line 1, column 10: INTO is not supported; tables cannot be made
            WITH RECURSIVE t AS (SELECT 1) TABLE t => 0A000 => line 1, column 6: WITH RECURSIVE is not supported
            SELECT f() OVER (ROWS 1 FOLLOWING) => 42P20 => line 1, column 18: a frame cannot start after its end
            COPY t TO 'file' => 42501 => line 1, column 11: COPY writes only to STDOUT; psql's \\copy puts that in a file
            """)
    void refusesWithAStateAndAPosition(String sql, String state, String message) {
        SqlException refusal = refusal(sql);
        assertThat(refusal.describe(sql)).isEqualTo(message);
        assertThat(refusal.state().code()).isEqualTo(state);
    }

    @Test
    void countsLinesAndCodePoints() {
        String sql = "SELECT\n'😀', 'a";
        assertThat(refusal(sql).describe(sql)).isEqualTo("line 2, column 6: this string is never closed");
    }

    @Test
    void boundsLengthAndEveryKindOfDepth() {
        String wide = "(1" + " + 1".repeat(250) + ")";
        assertThat(List.of(
                        " ".repeat(Parser.STATEMENT_CHARS_MAX + 1),
                        "SELECT " + "(".repeat(401),
                        "SELECT " + "NOT ".repeat(401) + "a",
                        "SELECT " + "CASE WHEN ".repeat(401),
                        "SELECT " + wide + " + 1".repeat(250),
                        "SELECT 1" + "::int".repeat(401),
                        "SELECT 1" + " UNION SELECT 1".repeat(401),
                        "SELECT 1 FROM a" + ", a".repeat(401),
                        "SELECT 1 FROM a" + " JOIN a".repeat(401),
                        "SELECT a" + " OR a".repeat(10_000),
                        "SELECT 1 GROUP BY CUBE (a" + ", a".repeat(8) + ")"))
                .allSatisfy(sql -> assertThat(refusal(sql).kind()).isEqualTo(SqlException.Kind.LIMIT));
        assertThat(Parser.statement("SELECT " + wide + ", " + wide, NATIVE).literals())
                .hasSize(502);
    }

    @Test
    void theNativeDialectTakesMostKeywordsAsNames() {
        for (String word : Keywords.RESERVED) {
            String sql = "SELECT ALL sum(#) # FROM # # WHERE #.# = ? GROUP BY `#`".replace("#", word);
            String quoted = sql.replace(" ALL sum", " all sum")
                    .replaceAll("(?<![`\\w])" + word + "\\b", '"' + Name.fold(word) + '"');
            if (!Keywords.ALWAYS_RESERVED.contains(word)) {
                assertThat(Trees.print(Parser.statement(sql, NATIVE).statement()))
                        .isEqualTo(Trees.print(Parser.statement(quoted, NATIVE).statement()));
            }
        }
        assertThatThrownBy(() -> Parser.statement("SELECT window FROM t", POSTGRES))
                .hasMessageContaining("double quotes");
    }

    @Test
    void theNativeDialectNamesThePartsOfARecord() {
        assertThat(Trees.print(Parser.expression("$key.shop = $topic", NATIVE)))
                .isEqualTo("Operator(= [Column([$key] shop) $topic])");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"city", "order", "Null", "user", "two words", "a\"b", "it's", "Köln", "1st", "a.b", "--", ";"})
    void readsBackWhatWasQuoted(String text) {
        Expr.Like like =
                (Expr.Like) Parser.expression(SqlQuoting.name(text) + " LIKE " + SqlQuoting.text(text), POSTGRES);
        assertThat(((Expr.Column) like.operand()).name().text()).isEqualTo(text);
        assertThat(((Expr.Literal) like.pattern()).value()).isEqualTo(text);
    }

    @Test
    void namedPartsOfAnIntervalTakeTheirPlaces() {
        assertThat(Trees.print(Parser.expression("make_interval(days=>a, years => 1)", POSTGRES)))
                .isEqualTo("Call(make_interval [1 0 0 a 0 0 0])");
    }

    @Test
    void aShapeIgnoresOnlyValuesBlanksAndComments() {
        ParsedStatement parsed = Parser.statement("SELECT -2, 'a'::varchar(3), \"b\"", POSTGRES);
        assertThat(parsed.literals()).extracting(Expr.Literal::value).containsExactly(-2L, "a");
        assertThat(shape("/* c */ SELECT - 7,'xyz'::varchar(3),\"b\";")).isEqualTo(parsed.shape());
        assertThat(Stream.of(
                                "SELECT -2.0, 'a'::varchar(3), \"b\"",
                                "SELECT -2222222222, 'a'::varchar(3), \"b\"",
                                "SELECT -2, 'a'::varchar(4), \"b\"",
                                "SELECT -2, 'a'::varchar(3), b")
                        .map(ParserTest::shape))
                .doesNotContain(parsed.shape());
        assertThat(shape("SELECT extract('day' FROM a)")).isNotEqualTo(shape("SELECT extract('dow' FROM a)"));
    }

    @Test
    void aScriptCountsParametersForEachStatement() {
        assertThat(Parser.script("-- ping", POSTGRES)).isEmpty();
        assertThat(Parser.script("SELECT $3, ';';; SELECT 1", POSTGRES))
                .extracting(ParsedStatement::parameterCount)
                .containsExactly(3, 0);
    }

    private static String shape(String sql) {
        return Parser.statement(sql, POSTGRES).shape();
    }

    private static SqlException refusal(String sql) {
        return catchThrowableOfType(SqlException.class, () -> Parser.statement(sql, NATIVE));
    }
}
