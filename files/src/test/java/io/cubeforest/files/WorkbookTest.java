package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.files.table.TextOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
    private final FileFixture files;

    WorkbookTest(@TempDir Path directory) {
        this.files = new FileFixture(directory);
    }

    private List<String> read(String fixture, String... sheets) {
        files.options =
                new ReadOptions(new TextOptions(null, null, true, List.of(sheets)), null, null, true, false, false);
        return files.read(files.fixture(fixture));
    }

    @Test
    void findsTheSheetAndTheHeaderAndReadsWhatFormulasGave() {
        files.badRows = BadRows.skipped();
        assertThat(read("libreoffice.xlsx"))
                .containsExactly("2024-03-01|Zürich|0.30", "2024-03-02|Oslo|12.50", "2024-03-03|Bern|1234.50");
        assertThat(files.badRows.first()).singleElement().asString().contains("sheet 'Report', row 9", "totals row");
    }

    @Test
    void refusesFormulasThatWereNeverCalculated() {
        assertThatThrownBy(() -> read("uncalculated.xlsx"))
                .hasMessageContaining("the formula in C5 was saved without its result");
        assertThatThrownBy(() -> read("placeholders.xlsx"))
                .hasMessageContaining("the formula in C2 was saved without its result");
    }

    @Test
    void countsDaysFrom1904IfTheWorkbookDoesAndKeepsLeadingZeros() {
        assertThat(read("mac.xlsx"))
                .containsExactly("2024-03-01|Zürich|19.99", "2024-12-31|Oslo|-4.50", "2024-03-01|00501|1.00");
    }

    @Test
    void asksWhichOfSeveralSheetsToRead() {
        assertThatThrownBy(() -> read("two-sheets.xlsx")).hasMessageEndingWith("--sheet 'March' --sheet 'December'");
        assertThatThrownBy(() -> read("two-sheets.xlsx", "May"))
                .hasMessageEndingWith("has no sheet 'May'; it has 'March', 'December'");
        assertThat(read("two-sheets.xlsx", "2", "march", "December"))
                .containsExactly("2024-12-31|Oslo|-4.50", "2024-03-01|Zürich|19.99");
    }

    @Test
    void noticesCurrenciesThatOnlyTheFormatsShow() {
        assertThatThrownBy(() -> read("currencies.xlsx"))
                .hasMessageContaining("row 3")
                .hasMessageContaining("--mixed-currencies");
    }

    @Test
    void refusesAnArchiveThatExpandsTooFarOrUnderstatesItsSize() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile source = new ZipFile(files.fixture("mac.xlsx").toFile());
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipEntry part : source.stream().toList()) {
                out.putNextEntry(new ZipEntry(part.getName()));
                source.getInputStream(part).transferTo(out);
            }
            out.putNextEntry(new ZipEntry("xl/worksheets/sheet2.xml"));
            out.write(new byte[65 << 20]);
        }
        byte[] archive = bytes.toByteArray();
        assertThatThrownBy(() -> files.read(archive)).hasMessageContaining("expands to more than 64 MiB");

        int lastEntry = new String(archive, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
        archive[lastEntry + 27] = 0;
        assertThatThrownBy(() -> files.read(archive)).hasMessageContaining("does not have the size");
    }

    @Test
    void refusesAWorkbookThatIsCutOff() throws IOException {
        byte[] whole = Files.readAllBytes(files.fixture("mac.xlsx"));
        assertThatThrownBy(() -> files.read(Arrays.copyOf(whole, whole.length / 2)))
                .hasMessageContaining("damaged or cut off");
    }
}
