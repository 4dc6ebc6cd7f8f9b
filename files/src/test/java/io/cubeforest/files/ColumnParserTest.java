package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.files.table.TextOptions;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.DecimalMark;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ColumnParserTest {
    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    private List<String> amounts(String... amounts) {
        return files.read(table(amounts, "2024-03-01;a;%s\n")).stream()
                .map(event -> event.substring(event.lastIndexOf('|') + 1))
                .toList();
    }

    private List<String> times(String... times) {
        return files.read(table(times, "%s;a;1\n")).stream()
                .map(event -> event.substring(0, event.indexOf('|')))
                .toList();
    }

    private static String table(String[] values, String row) {
        return Arrays.stream(values)
                .map(value -> row.replace("%s", value))
                .collect(Collectors.joining("", "sold_at;city;amount\n", ""));
    }

    @Test
    void theLastRowCanSettleTheFirst() {
        List<String> events =
                files.read("sold_at;city;amount\n" + "01/02/2024;a;1.200\n".repeat(20_000) + "13/02/2024;a;0,5\n");
        assertThat(events).first().isEqualTo("2024-02-01|a|1200.00");
    }

    @Test
    void eachFileHasItsOwnConventions() {
        Path german = files.write("de", "sold_at;city;amount\n13.02.2024;a;1.200\n01.02.2024;a;2,5\n");
        Path american = files.write("us", "sold_at,city,amount\n2/13/2024,a,1.200\n1/2/2024,a,2.5\n");
        assertThat(files.read(german, american))
                .containsExactly("2024-02-13|a|1200.00", "2024-02-01|a|2.50", "2024-02-13|a|1.20", "2024-01-02|a|2.50");
    }

    @Test
    void anAmbiguousNumberStopsUntilTheMarkIsGiven() {
        assertThatThrownBy(() -> amounts("7", "1,230"))
                .hasMessageContainingAll("line 3, column 'amount': '1,230'", "--decimal-mark");
        assertThatThrownBy(() -> amounts("1.230")).hasMessageContaining("--decimal-mark");
        files.options = new ReadOptions(TextOptions.DETECT, DecimalMark.POINT, null, false, false, false);
        assertThat(amounts("7", "1,230")).containsExactly("7.00", "1230.00");
    }

    @Test
    void commaSeparatedTextHasThreeDecimalPlacesOnlyIfTheCubeExpectsThem() {
        String text = "sold_at,city,amount\n2024-03-01,a,1.230\n";
        assertThatThrownBy(() -> files.read(text)).hasMessageContaining("--decimal-mark");

        files.cube = FileFixture.cube("levels: [day]", "{name: amount, scale: 3}");
        assertThat(files.read(text)).containsExactly("2024-03-01|a|1.230");
        assertThat(files.notes).singleElement().asString().contains("--decimal-mark comma");
        assertThatThrownBy(() -> files.read(text + "2024-03-01,a,870\n")).hasMessageContaining("--decimal-mark");
    }

    @Test
    void theCurrencySettlesTheMark() {
        assertThat(amounts("Rp 15.000", "Rp 250.000")).containsExactly("15000.00", "250000.00");
        assertThat(amounts("¥1,200", "¥980")).containsExactly("1200.00", "980.00");
        assertThat(amounts("$1,200")).containsExactly("1200.00");
        assertThat(amounts("KWD 1.250")).containsExactly("1.25");
        assertThatThrownBy(() -> amounts("$15.000")).hasMessageContaining("--decimal-mark");
    }

    @Test
    void otherColumnsSettleTheMarkEvenIfTheCubeDoesNotReadThem() {
        String header = "sold_at;city;amount;tax;note\n";
        assertThat(files.read(header + "2024-03-01;a;1.200;0,5;x\n")).containsExactly("2024-03-01|a|1200.00");
        assertThat(files.read(header + "2024-03-01;a;1.200;0.5;x\n")).containsExactly("2024-03-01|a|1.20");
        assertThatThrownBy(() -> files.read(header + "2024-03-01;a;1.200;0,5;0.5\n"))
                .hasMessageContaining("--decimal-mark");
        assertThatThrownBy(() -> files.read(header + "2024-03-01;a;1.200;;0.5\n2024-03-01;a;1.200;;x\n"))
                .hasMessageContaining("--decimal-mark");
    }

    @Test
    void hoursNeedATimeOfDayInSomeRow() {
        files.cube = FileFixture.cube("levels: [hour]", "amount");
        assertThatThrownBy(() -> files.read("sold_at,Time,city,amount\n3/13/2024,09:30,a,1\n"))
                .hasMessageContainingAll("line 2", "no time of day", "'Time'");
        assertThat(times("2024-03-01", "3/13/2024 09:00")).containsExactly("2024-03-01T00", "2024-03-13T09");
        assertThat(files.notes).isEmpty();
        assertThat(times("2024-03-01")).containsExactly("2024-03-01T00");
        assertThat(files.notes).singleElement().asString().contains("no time of day");
    }

    @Test
    void contradictoryEvidenceStopsWithBothLines() {
        assertThatThrownBy(() -> amounts("1.5", "1,5")).hasMessageContainingAll("line 3", "line 2", "--decimal-mark");
        assertThatThrownBy(() -> times("13/01/2024", "01/13/2024"))
                .hasMessageContainingAll("line 3", "line 2", "--dates");
    }

    @Test
    void currenciesAreNotAddedUpUnasked() {
        assertThat(amounts("$1.50", "USD 2", "3")).containsExactly("1.50", "2.00", "3.00");
        assertThatThrownBy(() -> amounts("$1.50", "€2")).hasMessageContaining("--mixed-currencies");
        files.options = new ReadOptions(TextOptions.DETECT, null, null, false, true, false);
        assertThat(amounts("$1.50", "€2")).containsExactly("1.50", "2.00");
    }

    @Test
    void anAmbiguousDateStopsUntilTheCubeOrAFlagSettlesIt() {
        assertThat(times("03.03.2024")).containsExactly("2024-03-03");
        assertThatThrownBy(() -> times("03.03.2024", "01.02.2024 10:00"))
                .hasMessageContainingAll(
                        "line 3, column 'sold_at': '01.02.2024 10:00'", "format: d.M.yyyy", "--dates mdy");
        files.options = new ReadOptions(TextOptions.DETECT, null, DateOrder.MONTH_FIRST, false, false, false);
        assertThat(times("01.02.2024 10:00")).containsExactly("2024-01-02");
        files.cube = FileFixture.cube("format: d.M.yyyy, levels: [day]", "amount");
        assertThat(times("01.02.2024 10:00", "1/2/24", "2024-02-01")).containsOnly("2024-02-01");
        assertThatThrownBy(() -> times("02.13.2024")).hasMessageContaining("in the format d.M.yyyy");
    }

    @Test
    void aShortYearIsTheEndThatHardlyVaries() {
        assertThatThrownBy(() -> times("31/01/24")).hasMessageContaining("the day or the year first");
        assertThat(times(IntStream.rangeClosed(1, 31)
                        .mapToObj(day -> "%02d/01/24".formatted(day))
                        .toArray(String[]::new)))
                .last()
                .isEqualTo("2024-01-31");
        assertThat(times(IntStream.rangeClosed(1, 31)
                        .mapToObj(day -> "24/01/%02d".formatted(day))
                        .toArray(String[]::new)))
                .last()
                .isEqualTo("2024-01-31");
    }

    @Test
    void plainNumbersAreMillisecondsUnlessTheyLookLikeSomethingElse() {
        assertThat(times("1709251200000", "0", "-1")).containsExactly("2024-03-01", "1970-01-01", "1969-12-31");
        assertThat(times("20240301")).containsExactly("2024-03-01");
        assertThatThrownBy(() -> times("1709251200")).hasMessageContaining("format: epoch_seconds");
        assertThatThrownBy(() -> times("1709251200000", "1709251200", "1709251200000"))
                .hasMessageContainingAll("line 3", "format: epoch_seconds", "1 of 3 rows");
        assertThatThrownBy(() -> times("45352")).hasMessageContaining("--dates spreadsheet");
        assertThatThrownBy(() -> times("2024-03-01", "453")).hasMessageContaining("a plain number among dates");
        files.cube = FileFixture.cube("format: epoch_seconds, levels: [day]", "amount");
        assertThat(times("1709251200")).containsExactly("2024-03-01");
    }

    @Test
    void aSpreadsheetsDaysKeepTheirHour() {
        files.cube = FileFixture.cube("levels: [hour]", "amount");
        files.options = new ReadOptions(TextOptions.DETECT, null, null, true, false, false);
        assertThat(times("45352", "45352.3333333333", "45352,75"))
                .containsExactly("2024-03-01T00", "2024-03-01T08", "2024-03-01T18");
    }

    @Test
    void aMonthIsNoDay() {
        assertThatThrownBy(() -> times("2024-03")).hasMessageContaining("names no day");
        files.cube = FileFixture.cube("levels: [month]", "amount");
        assertThat(times("2024-03", "Apr 2024")).containsExactly("2024-03", "2024-04");
    }

    @Test
    void aFieldThatIsAlsoAMeasureKeepsItsTextAsALevel() {
        files.cube = FileFixture.cube("levels: [day]", "{name: rate, field: city, scale: 2}");
        assertThat(files.read("sold_at;city\n2024-03-01;0,20\n")).containsExactly("2024-03-01|0,20|0.20");
    }

    @Test
    void excessDigitsNameTheColumnsOfTheProduct() {
        files.cube = FileFixture.cube("levels: [day]", "{name: revenue, product: [n, price], scale: 2}");
        assertThatThrownBy(() -> files.read("sold_at;city;n;price\n2024-03-01;a;3;0,125\n"))
                .hasMessageContainingAll("line 2, column 'n' ('3') times column 'price' ('0,125')", "scale 2");
    }
}
