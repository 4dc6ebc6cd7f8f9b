package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlQuoting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What needs no PostgreSQL: the bounds, the refusals, and a few answers in which other databases differ. */
class FunctionsTest {
    private final Session session = Session.of(ZoneId.of("America/New_York"), Instant.parse("2024-03-01T03:00:00Z"));
    private final Calls calls = new Calls(session);

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            -7 / 2 => -3
            10.0 / 3 => 3.3333333333333333
            round(2.5) || ' ' || round(2.5::float8) => 3 2
            extract(dow FROM DATE '2024-03-03') => 0
            date_trunc('month', DATE '2024-03-15') => 2024-03-01 00:00:00-05
            current_date => 2024-02-29
            now() + INTERVAL '1 month' => 2024-03-29 22:00:00-04
            'yesterday'::date => 2024-02-28
            to_char(-1234.5, 'FM$999,990.00') => $-1,234.50
            repeat('a', 5000) ~ '^(a+)+b$' => f
            repeat('a', 1900) ~ repeat('a?', 1900) => t
            """)
    void answers(String sql, String answer) {
        assertThat(calls.evaluate(sql).text(session)).isEqualTo(answer);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            repeat('ab', 2000000000) => 54000
            lpad('a', 2000000000) => 54000
            format('%999999999s', 1) => 54000
            'a'::char(2000000000) => 54000
            replace(repeat('a', 900000), 'a', repeat('b', 900000)) => 54000
            regexp_replace(repeat('a', 2000), 'a', repeat('b', 900000), 'g') => 54000
            strpos(repeat('a', 900000), repeat('a', 400000) || 'b') => 54000
            repeat('a', 900000) ~~ ('%' || repeat('a', 400000) || 'b') => 54000
            repeat('a', 900000) ~ 'a{200}b' => 54000
            'a' ~ '((a{255}){255}){255}' => 54000
            'a' ~ repeat('(', 5000) => 54000
            '1e999999999'::numeric => 22003
            10.0 ^ 999999999 => 22003
            exp(1e90) => 22003
            round(1.5, 2000000000) => 22003
            DATE '2024-01-01' + 2000000000 => 22008
            'aa' ~ '(a)\\1' => 0A000
            'ab' ~ 'a(?=b)' => 0A000
            substring('abc' FROM '(a|ab)(c|bc)') => 0A000
            'NaN'::numeric => 0A000
            'infinity'::date => 0A000
            pg_read_file('a') => 42883
            1 + true => 42883
            '1' + '2' => 42725
            DATE '2024-01-01'::int => 42846
            """)
    void refuses(String sql, String state) {
        assertThatThrownBy(() -> calls.evaluate(sql))
                .isInstanceOfSatisfying(
                        SqlException.class, e -> assertThat(e.state().code()).isEqualTo(state));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "a", " ", "\"\"", "\\\\", "(", "%", "1 ", "a.", "9,", "-"})
    void longTextsAreReadOrRefusedWithoutDeepRecursion(String part) {
        String repeated = "repeat(" + SqlQuoting.text(part) + ", 40000)";
        List<String> forms = new ArrayList<>(List.of(
                "('{\"' || # || '\"}')::text[]",
                "('{' || # || '}')::text[]",
                "parse_ident('\"' || # || '\"')",
                "format(#, 1)",
                "to_char(1, #)",
                "to_char(now(), #)",
                "to_date(#, 'YYYY-MM')",
                "timezone(#, now())",
                "'a' ~ #",
                "'a' ~ similar_to_escape(#)"));
        RandomCalls.TYPES.forEach(type -> forms.add("('2024-01-01 ' || #)::pg_catalog." + type.typeName()));
        RandomCalls.TYPES.forEach(type -> forms.add("(# || 'x')::pg_catalog." + type.typeName()));
        forms.forEach(form -> answersOrRefuses(form.replace("#", repeated)));
    }

    @Test
    void randomCallsAreAnsweredOrRefusedButNeverCrash() {
        RandomValues values = new RandomValues(new Random(Long.getLong("seed", 1)));
        RandomCalls random = new RandomCalls(values);
        int answered = 0;
        for (int i = 0; i < Integer.getInteger("seeds", 10); i++) {
            for (Routine routine : Functions.STANDARD.all()) {
                answered +=
                        !(routine instanceof Aggregate) && answersOrRefuses(random.call(routine.signature())) ? 1 : 0;
            }
        }
        assertThat(answered).isGreaterThan(Functions.STANDARD.all().size() / 2);
    }

    /** Returns whether it was answered. */
    private boolean answersOrRefuses(String sql) {
        try {
            calls.evaluate(sql).text(session);
            return true;
        } catch (SqlException refusal) {
            return false;
        } catch (RuntimeException | StackOverflowError crash) {
            throw new AssertionError(sql, crash);
        }
    }

    @Test
    void theManualNamesEveryRoutine() throws IOException {
        String manual =
                Files.readString(Path.of("../docs/using/sql-functions.md")).replace("\\|", "|");
        assertThat(Functions.STANDARD.all().stream()
                        .map(routine -> routine.signature().name())
                        .distinct())
                .allSatisfy(
                        name -> assertThat(manual).as(name).containsPattern("[` ]" + Pattern.quote(name) + "[`( ]"));
    }

    @Test
    void equalCallsGiveEqualRoutines() {
        List<SqlType> types = List.of(UNKNOWN, INT4);
        assertThat(Functions.STANDARD.function("concat", types))
                .isEqualTo(Functions.STANDARD.function("concat", types));
        assertThat(CastFunctions.of(INT4, TEXT, List.of()))
                .isEqualTo(Functions.STANDARD.function("text", List.of(INT4)));
    }

    @Test
    void percentilesTakeTheCountsOfRollUps() {
        Aggregate.Accumulator median =
                ((Aggregate) Functions.STANDARD.function("percentile_cont", List.of(NUMERIC, INT8))).start();
        median.add(new Object[] {0.5, 1.0}, 5_000_000_000L);
        median.add(new Object[] {0.5, 2.0}, 5_000_000_000L);
        assertThat(median.result()).isEqualTo(1.5);
    }
}
