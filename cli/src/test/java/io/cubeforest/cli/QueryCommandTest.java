package io.cubeforest.cli;

import static io.cubeforest.cli.CitySales.BY_CITY;
import static io.cubeforest.cli.CitySales.store;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryCommandTest {
    @TempDir
    Path directory;

    @Test
    void aTableAlignsNumbersAndShowsControlCharacters() {
        assertThat(CommandResult.run("query", "--store", store(directory, "\033[2J\n", "Köln", "東京", null), BY_CITY)
                        .succeeded()
                        .out())
                .isEqualToNormalizingNewlines("""
                        city          total  n
                        -----------  ------  -
                        \\u001b[2J\\n   -5.00  1
                        Köln          45.00  1
                        東京          95.00  1
                        NULL         145.00  1
                        (4 rows, snapshot 1)
                        """);
    }

    @Test
    void csvKeepsTextFromBeingAFormulaAndNullFromBeingEmpty() {
        store(directory, "", " =1", "+49", "-1+1", "-7", "=A1", "@x", "a,\"b\"\n", null);
        assertThat(CommandResult.run("query", "--store", directory, "--format", "csv", BY_CITY)
                        .succeeded()
                        .out())
                .isEqualTo("""
                        city,total,n
                        "",-5.00,1
                        ' =1,45.00,1
                        '+49,95.00,1
                        '-1+1,145.00,1
                        -7,195.00,1
                        '=A1,245.00,1
                        '@x,295.00,1
                        "a,""b""
                        ",345.00,1
                        ,395.00,1
                        """);
    }

    @Test
    void aScriptRunsUpToItsFirstMistakeWhichIsPlacedInTheFile() throws IOException {
        Path script = Files.writeString(directory.resolve("report.sql"), """
                -- Two; no more.
                SELECT count(*) FROM sales WHERE city = 'a;ö';
                SELECT sum(amount) FROM sales; SELECT count(ctiy) FROM sales;
                SELECT 1 FROM sales GROUP BY ()
                """, UTF_16);
        CommandResult result = CommandResult.run(
                "query", "--store", store(directory.resolve("store"), "a;ö"), "--format", "json", "--file", script);
        assertThat(result.out().lines().map(line -> line.substring(0, line.indexOf(",\"snapshot\""))))
                .containsExactly(
                        "{\"columns\":[\"count(*)\"],\"rows\":[[1]]",
                        "{\"columns\":[\"sum(amount)\"],\"rows\":[[\"-5.00\"]]");
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err())
                .contains("statement 3: line 3, column 45: no level or measure named 'ctiy'; did you mean 'city'?");
    }

    @Test
    void mistakesInTheArgumentsExitWithTwoAndPrintNoResult() throws IOException {
        Path store = store(directory.resolve("store"), "a");
        Path latin = Files.writeString(directory.resolve("latin.sql"), "SELECT 'ö'", ISO_8859_1);
        assertMistake("either --store", BY_CITY);
        assertMistake("either --store", "--store", store, "--server", "127.0.0.1:1", BY_CITY);
        assertMistake("either SQL", "--store", store, "--file", latin, BY_CITY);
        assertMistake("no statement", "--store", store, " ; ");
        assertMistake("no store in", "--store", directory.resolve("none"), BY_CITY);
        assertMistake("HOST:PORT", "--server", "http://127.0.0.1:1", BY_CITY);
        assertMistake("no file", "--store", store, "--file", directory.resolve("none"));
        assertMistake("not valid UTF-8", "--store", store, "--file", latin);
        assertMistake("TOPIC:PARTITION:OFFSET", "--store", store, "--after", "7", BY_CITY);
        assertMistake(
                "LIKE",
                "--store",
                store,
                "--format",
                "csv",
                "SELECT count(*) FROM sales WHERE city LIKE '!' ESCAPE '!'");
    }

    private static void assertMistake(String message, Object... arguments) {
        CommandResult result = CommandResult.run("query", arguments);
        assertThat(result.err()).contains(message);
        assertThat(result.out()).isEmpty();
        assertThat(result.exit()).isEqualTo(2);
    }
}
