package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.table.TextOptions;
import io.cubeforest.files.totals.TotalRowDetector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TotalRowsTest {
    @TempDir
    Path directory;

    /** Reads rows of a city, an item and an amount, and returns the positions of those that were set aside. */
    private List<Integer> totals(String rows, ReadOptions options) throws IOException {
        FileFixture files = new FileFixture(directory);
        Path aside = directory.resolve("aside");
        Files.deleteIfExists(aside);
        files.options = options;
        files.badRows = BadRows.setAsideIn(aside);
        files.read("sold_at;city;item;amount\n"
                + rows.replaceAll("(^|/) *", "\n2024-03-01;").substring(1));
        List<Integer> found = new ArrayList<>();
        for (String line : Files.exists(aside) ? Files.readAllLines(aside) : List.<String>of()) {
            JsonNode bad = new ObjectMapper().readTree(line);
            assertThat(bad.get("reason").asText()).contains("totals row", "--keep-totals");
            found.add(bad.get("line").asInt() - 1);
        }
        return found;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a;tea;9.00/ b;jam;6.25/ Total;;15.25/ a;tea;4.50/ Total Wine;rye;3.00/ Total;;7.50 | [3, 6]
            a;tea;10/ b;jam;20/ Jumla;;30/ a;tea;5/ b;jam;15/ Jumla;;20 | [3, 6]
            a;tea;10/ b;jam;20/ Kokku;;30 | [3]
            a;tea;12.37/ b;jam;5.12/ Jami;x;17.49 | [3]
            a;tea;9.00/ a;jam;6.25/ Ukupno a;x;15.25/ b;tea;4.50/ b;jam;3.10/ Ukupno b;x;7.60 | [3, 6]
            a;tea;9.00/ a;jam;6.25/ a;;15.25/ b;tea;4.50/ b;;4.50/ ;;19.75 | [3, 5, 6]
            a;tea;9.00/ a;jam;6.25/ a;Del;15.25/ b;tea;4.50/ b;jam;3.10/ b;Del;7.60/ Alt;x;22.85 | [3, 6, 7]
            a;;15.25/ a;tea;9.00/ a;jam;6.25/ b;;7.60/ b;tea;4.50/ b;jam;3.10 | [1, 4]
            Total;x;15.25/ a;tea;9.00/ b;jam;6.25 | [1]
            a;tea;1.200/ b;jam;0,5/ Summe;;1.200,5 | [3]
            a;tea;3.33/ b;jam;3.33/ c;jam;3.34/ d;jam;1.12/ Total;;11.11 | [5]
            a;tea;100/ b;jam;200/ 日計;-;300/ a;tea;400/ b;jam;100/ 日計;-;500 | [3, 6]
            a;tea;9.00/ b;jam;6.25/ c;rye;4.50/ Jumlah;x;19.75 | [4]
            a;tea;10/ a;jam;20/ Total a;x;30 | [3]
            a;tea;9.00/ b;jam;6.25/ a;jam;4.50/ b;tea;3.10/ a;ALL;13.50/ b;ALL;9.35 | [5, 6]
            a;tea;9.00/ b;jam;6.25/ a;jam;4.50/ b;tea;3.10/ a;;13.50/ b;;9.35/ ;;22.85 | [5, 6, 7]
            a;tea;9.00/ b;jam;6.25/ Total Wine;rye;15.25 | []
            a;tea;1/ b;tea;2/ c;tea;3/ a;tea;1/ b;tea;2/ c;tea;3/ a;tea;1/ b;tea;2/ c;tea;3 | []
            a;tea;1/ b;jam;2/ c;rye;3 | []
            a;tea;10/ b;jam;20/ ;rye;30 | []
            a;tea;9.00/ b;jam;6.25/ Total Wine;rye;15.25/ a;tea;1 | []
            a;tea;10/ b;jam;20/ Total Wine;rye;30 | []
            a;tea;9.00/ Total;fuel;40.00/ b;jam;6.25 | []
            a;tea;50/ a;tea;-50/ b;jam;123.45/ c;jam;123.45 | []
            """)
    void findsTotalsByTheirSums(String rows, String expected) throws IOException {
        assertThat(totals(rows, ReadOptions.DETECT)).hasToString(expected);
    }

    @Test
    void seldomMistakesTheLuckySumsOfSmallFiles() {
        int mistaken = 0;
        for (int seed = 0; seed < 10_000; seed++) {
            Random random = new Random(seed);
            TotalRowDetector detector = new TotalRowDetector(2);
            for (int row = 0, rows = 3 + random.nextInt(30); row < rows; row++) {
                int quantity = 1 + random.nextInt(4);
                String[] cells = {
                    "shop " + random.nextInt(4), random.nextInt(10) == 0 ? "" : "item " + random.nextInt(12)
                };
                detector.add(row, TextRow.of(cells), new long[] {
                    10_000L * quantity, 2_500L * quantity * (1 + random.nextInt(20))
                });
            }
            mistaken += detector.finish().isEmpty() ? 0 : 1;
        }
        assertThat(mistaken).isLessThan(10);
    }

    @Test
    void countsThemIfAsked() throws IOException {
        assertThat(totals(
                        "a;tea;9.00/ b;jam;6.25/ Total;;15.25",
                        new ReadOptions(TextOptions.DETECT, null, null, false, false, true)))
                .isEmpty();
    }

    @Test
    void findsEveryTotalOfALongReportAndNoneAmongItsSalesAlone() throws IOException {
        for (int seed = 0; seed < 30; seed++) {
            Random random = new Random(seed);
            List<String> sales = new ArrayList<>();
            List<String> report = new ArrayList<>();
            List<Integer> expected = new ArrayList<>();
            int amountMax = List.of(4, 50, 10_000).get(seed % 3);
            for (int group = 0; group < 20; group++) {
                int sum = 0;
                for (int left = 2 + random.nextInt(40); left > 0; left--) {
                    int amount = 1 + random.nextInt(amountMax);
                    sum += amount;
                    sales.add("%s;%s;%d"
                            .formatted(
                                    random.nextInt(9) == 0 ? "" : "shop " + group,
                                    "item " + random.nextInt(500),
                                    amount));
                    report.add(sales.get(sales.size() - 1));
                }
                report.add("shop " + group + ";Samtals;" + sum);
                expected.add(report.size());
            }
            assertThat(totals(String.join("/", report), ReadOptions.DETECT))
                    .as("seed %d", seed)
                    .isEqualTo(expected);
            assertThat(totals(String.join("/", sales), ReadOptions.DETECT))
                    .as("seed %d", seed)
                    .isEmpty();
        }
    }
}
