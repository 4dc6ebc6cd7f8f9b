package io.cubeforest.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.table.TextOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DelimitedTextTest {
    private static final String PLAIN = "sold_at,city,amount\n2024-03-01,Zürich,12.50\n2024-03-02,Köln,-3\n";
    private static final List<String> EVENTS = List.of("2024-03-01|Zürich|12.50", "2024-03-02|Köln|-3.00");

    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void detectsTheEncoding(String charset, boolean marked) {
        assertThat(files.read(((marked ? "\ufeff" : "") + PLAIN).getBytes(Charset.forName(charset))))
                .isEqualTo(EVENTS);
        assertThat(files.notes).hasSize(charset.equals("windows-1252") ? 1 : 0);
    }

    @Test
    void judgesTheEncodingByTheWholeFile() {
        String text = "sold_at,city,amount\n" + "2024-03-01,Bern,1\n".repeat(20_000) + "2024-03-01,Köln,1\n";
        assertThat(files.read(text.getBytes(ISO_8859_1))).last().isEqualTo("2024-03-01|Köln|1.00");
    }

    @Test
    void asksForTheCodePageOfAnotherScript() {
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] content = "sold_at,city,amount\n2024-03-01,Москва,1\n".getBytes(cyrillic);
        assertThatThrownBy(() -> files.read(content)).hasMessageContaining("--encoding");
        files.options =
                new ReadOptions(new TextOptions(cyrillic, null, true, List.of()), null, null, false, false, false);
        assertThat(files.read(content)).containsExactly("2024-03-01|Москва|1.00");
    }

    @Test
    void rejectsTheRowWithAStrayByteInsteadOfGarblingTheOthers() {
        byte[] content = (PLAIN + "2024-03-03,Gen_ve,1\n").getBytes(UTF_8);
        content[content.length - 6] = (byte) 0xe8;
        assertThatThrownBy(() -> files.read(content)).hasMessageContainingAll("line 4, column 'city'", "not UTF-8");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sold_at;city;amount\r\n2024-03-01;Zürich;12,50\r\n2024-03-02;Köln;-3",
                "Sold At\tCITY\tamount\r2024-03-01\t Zürich \t12.50\r2024-03-02\tKöln\t-3\r",
                "sep=|\nsold_at|city|amount\n2024-03-01|Zürich|12.50\n2024-03-02|Köln|-3\n",
                "\"Q1\" sales, all stores\nExported,2024-04-01\n\nsold_at,city,amount\n2024-03-01,Zürich,12.50\n2024-03-02,Köln,-3\n",
                "sold_at,city,amount\n\n2024-03-01,Zürich,12.50\n  \n,,\n2024-03-02,Köln,-3\n,,\n\u001a",
                "sold_at,city,amount\n2024-03-01,Zürich,12.50,\n2024-03-02,Köln,-3,\n",
                "\"sold_at\", \"city\", \"amount\"\n\"2024-03-01\", \"Zürich\", \"12.50\"\n\"2024-03-02\", \"Köln\", \"-3\"\n",
                "sold_at,city,amount\n2024-03-01,Zürich,12.50\n\ufeffsold_at,city,amount\n2024-03-02,Köln,-3\n",
                ",amount,note,city,sold_at\n0,12.50,\"a,\n\"\"b\"\"\",Zürich,2024-03-01\n1,-3,5\" nail,Köln,2024-03-02\n"
            })
    void findsTheTableHoweverItWasSaved(String text) {
        assertThat(files.read(text)).isEqualTo(EVENTS);
    }

    @Test
    void keepsTextAsWrittenAndTakesOnlyAnEmptyCellForNull() {
        assertThat(
                        files.read(
                                "sold_at,city,amount\n2024-03-01,007,\n2024-03-01,NA,1\n2024-03-01,\"1,50\",1\n2024-03-01,,1\n"))
                .containsExactly(
                        "2024-03-01|007|null", "2024-03-01|NA|1.00", "2024-03-01|1,50|1.00", "2024-03-01|null|1.00");
    }

    @Test
    void readsEveryMemberOfAGzipFileAndRefusesOneThatIsCutOff() throws IOException {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (String line : PLAIN.lines().toList()) {
            try (OutputStream member = new GZIPOutputStream(joined)) {
                member.write((line + "\n").getBytes(UTF_8));
            }
        }
        assertThat(files.read(joined.toByteArray())).isEqualTo(EVENTS);
        assertThatThrownBy(() -> files.read(Arrays.copyOf(joined.toByteArray(), joined.size() - 12)))
                .hasMessageContaining("cut off");
    }

    @Test
    void countsLinesInsideQuotesWhenItNamesABadRow() {
        assertThatThrownBy(() -> files.read(
                        "Title\r\nsold_at,city,amount\r\n2024-03-01,\"a\r\nb\",1\r\n\r\n2024-03-01,c,lots\r\n"))
                .hasMessageContainingAll("sales, line 6, column 'amount': 'lots' is not a number", "--bad-rows");
    }

    @Test
    void rejectsARowWhoseCellsAreShifted() {
        String text = "sold_at,city,amount,note\n2024-03-01,a,1,\n2024-03-01,a,1,234,\n2024-03-01,a\n2024-03-01,a,2,\n";
        assertThatThrownBy(() -> files.read(text))
                .hasMessageContainingAll("line 3: the header has 4 cells and this row has 5", "line 4:", "2 of 4 rows");
    }

    @Test
    void stopsAtAnUnclosedQuoteEvenIfBadRowsAreTolerated() {
        String text = "sold_at,city,amount\n2024-03-01,\"a,1\n2024-03-01,b,2\n";
        files.badRows = BadRows.skipped();
        assertThatThrownBy(() -> files.read(text)).hasMessageContainingAll("line 2", "never closed", "--no-quotes");
        files.options = new ReadOptions(new TextOptions(null, null, false, List.of()), null, null, false, false, false);
        assertThat(files.read(text)).containsExactly("2024-03-01|\"a|1.00", "2024-03-01|b|2.00");
    }

    @Test
    void followsEachHeaderOfJoinedFiles() throws IOException {
        Path aside = directory.resolve("bad.jsonl");
        files.badRows = BadRows.setAsideIn(aside);
        assertThat(
                        files.read(
                                "sold_at,city,amount,tax\n2024-03-01,Zürich,12.50,1\nSold At,tax,amount,note,city\n2024-03-02,1,-3,x,Köln\n2024-03-02,1,lots,x,Ulm\n"))
                .isEqualTo(EVENTS);
        assertThat(new ObjectMapper()
                        .readTree(Files.readString(aside))
                        .get("row")
                        .asText())
                .isEqualTo("2024-03-02,Ulm,lots,1");
        files.badRows = null;
        assertThatThrownBy(() -> files.read(PLAIN + "sold_at,city,total\n2024-03-02,Ulm,1\n"))
                .hasMessageContainingAll("line 4: the header", "'amount'");
    }

    @Test
    void takesABackslashForAnEscapeOnlyWhereThatMendsRows() {
        String header = "sold_at,city,amount\n";
        assertThat(files.read(header + "2024-03-01,\"3\\\", a\\\\b\",1\n2024-03-01,C:\\new,2\n"))
                .containsExactly("2024-03-01|3\", a\\b|1.00", "2024-03-01|C:\\new|2.00");
        assertThat(files.read(header + "2024-03-01,\"C:\\dir\\\",1\n")).containsExactly("2024-03-01|C:\\dir\\|1.00");
    }

    @ParameterizedTest
    @CsvSource({"'__op,x', c, u", "'x,__deleted', false, true", "'op_type,op_ts', I, D"})
    void rejectsTheChangesOfAFlattenedFeed(String names, String insert, String change) {
        String text = "sold_at,city,amount,%s\n2024-03-01,a,1,%2$s,%2$s\n2024-03-01,a,2,%3$s,%3$s\n"
                .formatted(names, insert, change);
        assertThatThrownBy(() -> files.read(text)).hasMessageContainingAll("line 3", "is not a sale", "1 of 2 rows");
    }

    @Test
    void neverCountsATotalsRow() {
        files.cube = CubeFile.parse("{name: s, dimensions: [{name: d, levels: [city]}], measures: [amount]}", "cube");
        assertThatThrownBy(() -> files.read("city,amount\na,1\nb,2\nTotal,3\n"))
                .hasMessageContainingAll("line 4", "totals row");
    }

    @Test
    void namesWhatIsWrongWithTheFileItself() {
        assertThatThrownBy(() -> files.read("sold_at,city,amuont\n"))
                .hasMessageContainingAll("'amount'", "did you mean 'amuont'");
        assertThatThrownBy(() -> files.read("sold_at,city,amount,Amount\n")).hasMessageContaining("both");
        assertThatThrownBy(() -> files.read("")).hasMessageContaining("is empty");
        assertThatThrownBy(() -> files.read(new byte[] {(byte) 0xd0, (byte) 0xcf, 0x11, (byte) 0xe0}))
                .hasMessageContaining("Excel");
        assertThatThrownBy(() -> files.read(directory)).hasMessageContaining("is a directory");
        assertThatThrownBy(() -> files.read(directory.resolve("none"))).hasMessageContaining("there is no file");
    }

    @Test
    void setsBadRowsAsideWithTheirPlaceAndReason() throws IOException {
        Path aside = directory.resolve("bad.jsonl");
        files.badRows = BadRows.setAsideIn(aside);
        assertThat(files.read(PLAIN + "2024-02-30,\"a,b\",1\n")).isEqualTo(EVENTS);
        JsonNode bad = new ObjectMapper().readTree(Files.readString(aside));
        assertThat(bad.get("line").asInt()).isEqualTo(4);
        assertThat(bad.get("row").asText()).isEqualTo("2024-02-30,\"a,b\",1");
        assertThat(bad.get("reason").asText()).contains("sold_at", "2024-02-30");
        assertThatThrownBy(() -> BadRows.setAsideIn(aside)).hasMessageContaining("already exists");
    }

    @Test
    void refusesAFileThatChangesBetweenPasses() {
        try (InputTables tables = files.open(files.write("sales", PLAIN))) {
            EventFiles surveyed = EventFiles.survey(files.cube, tables);
            files.write("sales", PLAIN + "2024-03-03,Bern,1\n");
            assertThatThrownBy(() -> surveyed.readBatches(10, BadRows.refused(), batch -> {}))
                    .hasMessageContaining("changed while");
        }
    }
}
