package io.cubeforest.files.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.cubeforest.files.BadRows;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ReadListener;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoaderTest {
    private static final String HEADER = "sold_at,city,amount\n";
    private static final String ROW = "2024-03-01,a,1.50\n";

    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    private Loader.Loaded load(boolean force, Path... paths) {
        try (InputTables tables = files.open(paths)) {
            return Loader.load(files.cube, tables, directory.resolve("store"), files.badRows(), force, 100);
        }
    }

    private Progress progress() {
        try (StoreReader reader = StoreReader.open(directory.resolve("store"));
                Snapshot snapshot = reader.snapshot()) {
            assertThat(snapshot.segments() > 0).isEqualTo(snapshot.progress().accepted() > 0);
            return snapshot.progress();
        }
    }

    @Test
    void aBadRowAfterManyBatchesLeavesTheStoreEmptyAndFreeToTakeAnotherCube() {
        Path many = files.write("many", HEADER + ROW.repeat(301));
        Path fine = files.write("fine", HEADER + "2024-03-01,a,0.125\n");
        assertThatThrownBy(() -> load(false, many, fine)).hasMessageContaining("fine, line 2");
        assertThat(progress().files()).isEmpty();
        files.cube = FileFixture.cube("levels: [day]", "{name: amount, scale: 3}");
        assertThat(load(false, fine).events()).isEqualTo(1);
    }

    @Test
    void everyRowCountsOnceThoughTheBatchesTakeTurns() {
        String rows = IntStream.rangeClosed(1, 1_050)
                .mapToObj(amount -> "2024-03-01,c" + amount % 7 + "," + amount + "\n")
                .collect(Collectors.joining());

        load(false, files.write("sales", HEADER + rows));

        try (StoreReader reader = StoreReader.open(directory.resolve("store"));
                Snapshot snapshot = reader.snapshot()) {
            Query total = Query.builder()
                    .select(Expression.count())
                    .select(Expression.sum("amount"))
                    .build();
            assertThat(total.run(snapshot).rows()).hasToString("[[1050, 551775.00]]");
        }
    }

    /** The first hundred rows are all that is surveyed before the reading. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2024-03-01;a;1.5  | 2024-03-01;a;2.5       | [[2024-03-01, 451, 677.50]]
            2024-03-01;a;2    | 2024-03-01;a;2,5       | [[2024-03-01, 451, 902.50]]
            2024-03-01;a;2    | 2024-03-01;a;1.200/2024-03-01;a;0,5 | [[2024-03-01, 452, 2100.50]]
            2024-03-01;a;2    | 2024-03-01;a;1,200/2024-03-01;a;0.5 | [[2024-03-01, 452, 2100.50]]
            2024-03-01;a;1.200| 2024-03-01;a;0,5       | [[2024-03-01, 451, 540000.50]]
            03.03.2024;a;1    | 03.01.2024;a;1/03.13.2024;a;1 | [[2024-03-01, 1, 1.00], [2024-03-03, 450, 450.00], [2024-03-13, 1, 1.00]]
            03.01.2024;a;1    | 03.13.2024;a;1         | [[2024-03-01, 450, 450.00], [2024-03-13, 1, 1.00]]
            """)
    void theLastRowsHaveTheirSayOnHowTheFirstAreRead(String usual, String last, String byDay) {
        files.badRows = BadRows.setAsideIn(directory.resolve("bad"));

        load(false, longFile(usual, last));

        assertThat(byDay()).isEqualTo(byDay);
        assertThat(progress().rejected()).isZero();
        assertThat(directory.resolve("bad")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2024-03-01;a;1.5  | 2024-03-01;a;2,5      | needs a decimal comma
            2024-03-01;a;2    | 2024-03-01;a;1,200    | may have a thousands separator
            2024-03-01;a;$2   | 2024-03-01;a;£2       | is not in
            13.03.2024;a;1    | 03.13.2024;a;1        | cannot have the day first
            2024-03-01;a;1    | 03.01.2024;a;1        | no date in the column tells which
            1709251200;a;1    | 2024-03-01;a;1        | line 2, column 'sold_at'
            2024-03-01;a;1.25 | 2024-03-01;Total;562.50 | looks like a totals row
            2024-03-01;a;1.25 | Total;;7              | (it looks like a totals row)
            """)
    void theLastRowsCanStillRefuseTheFile(String usual, String last, String reason) {
        assertThatThrownBy(() -> load(false, longFile(usual, last))).hasMessageContaining(reason);
        assertThat(progress().accepted()).isZero();
    }

    @Test
    void aSecondReadingSetsRowsAsideAndNotesDoubtsOnlyOnce() {
        files.badRows = BadRows.setAsideIn(directory.resolve("bad"));

        load(
                false,
                longFile("2024-03-01;;1.25", "never;;0/2024-03-01;;1/Total;;563.50"),
                files.write("more", HEADER + "2024-03-01,,1\n"));

        assertThat(byDay()).isEqualTo("[[2024-03-01, 452, 564.50]]");
        assertThat(progress().rejected()).isEqualTo(2);
        assertThat(directory.resolve("bad")).content().hasLineCount(2).contains("never", "looks like a totals row");
        assertThat(files.notes).containsExactly("no row has a value for 'city'");
    }

    @Test
    void aSummaryIsFoundAtTheEndOfALongFile() {
        String sales = "2024-03-01,a,1.01\n2024-03-01,b,2.02\n".repeat(6_001);
        Path file = files.write("sales", HEADER + sales + "2024-03-01,a total,6061.01\n2024-03-01,b total,12122.02\n");

        assertThatThrownBy(() -> load(false, file)).hasMessageContainingAll("line 12004", "line 12005", "totals row");
    }

    @Test
    void aLongFileThatHoldsNoSurpriseIsReadOnce() {
        List<String> passes = new ArrayList<>();
        long[] bytes = {0};
        ReadListener listener = new ReadListener() {
            @Override
            public void pass(String name, long size) {
                passes.add(name);
            }

            @Override
            public void advanced(long more) {
                bytes[0] += more;
            }
        };
        String text = "sold_at;city;amount\n" + "03/13/2024;a;1,5\n".repeat(310_000);

        try (InputTables tables = InputTables.open(
                List.of(files.write("sales", text)), Fields.of(files.cube), ReadOptions.DETECT, listener)) {
            Loader.load(files.cube, tables, directory.resolve("store"), BadRows.refused(), false);
        }

        assertThat(byDay()).isEqualTo("[[2024-03-13, 310000, 465000.00]]");
        assertThat(progress().files()).extracting(LoadedFile::sha256).containsExactly(DigestUtils.sha256Hex(text));
        assertThat(passes).containsExactly("checking", "reading");
        assertThat(bytes[0]).isLessThan(text.length() * 5L / 4);
    }

    private Path longFile(String usual, String last) {
        return files.write("sales", "sold_at;city;amount\n" + (usual + "\n").repeat(450) + last.replace('/', '\n'));
    }

    private String byDay() {
        try (StoreReader reader = StoreReader.open(directory.resolve("store"));
                Snapshot snapshot = reader.snapshot()) {
            Query query = Query.builder()
                    .groupBy("day")
                    .select(Expression.level("day"))
                    .select(Expression.count())
                    .select(Expression.sum("amount"))
                    .build();
            return query.run(snapshot).rows().toString();
        }
    }

    @Test
    void aFailedAppendComesBackAsItWasThrown() {
        StoreWriter closed = StoreWriter.open(directory.resolve("store"), files.cube);
        closed.close();
        Batch batch = new Batch(files.cube, 1);
        batch.setWallClock(files.cube.dimensions().get(0), 0).add();
        Throwable direct = catchThrowable(() -> closed.append(batch));

        BackgroundAppender appender = new BackgroundAppender(closed, new Batch(files.cube, 1));
        appender.exchange(batch);

        assertThatThrownBy(appender::close).hasSameClassAs(direct).hasMessage(direct.getMessage());
    }

    @Test
    void theSameContentIsRefusedUnderAnyNameUnlessForced() throws IOException {
        Path first = files.write("first", HEADER + ROW);
        Path packed = directory.resolve("packed");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(first, out);
        }
        assertThatThrownBy(() -> load(false, first, packed)).hasMessageContainingAll("same content", "--force");
        load(false, first);
        assertThatThrownBy(() -> load(false, files.write("new", HEADER + ROW + ROW), packed))
                .hasMessageContainingAll("packed was already loaded", "--force");
        assertThat(progress().accepted()).isEqualTo(1);
        load(true, packed);
        assertThat(progress().accepted()).isEqualTo(2);
    }

    @Test
    void filesWithNoRowsAreNeverRepeats() {
        load(false, files.write("saturday", HEADER), files.write("sunday", HEADER));
        assertThat(load(false, files.write("holiday", HEADER)).events()).isZero();
    }

    @Test
    void rowsSetAsideAreTallied() {
        files.badRows = BadRows.setAsideIn(directory.resolve("bad"));
        load(false, files.write("sales", HEADER + ROW + "never,a,1\n" + ROW));
        assertThat(progress().rejected()).isEqualTo(1);
        assertThat(progress().files()).extracting(LoadedFile::events).containsExactly(2L);
    }

    @Test
    void aRunWithNoGoodRowFailsEvenIfBadRowsAreSetAside() {
        files.badRows = BadRows.setAsideIn(directory.resolve("bad"));
        assertThatThrownBy(() -> load(false, files.write("sales", HEADER + "never,a,1\n")))
                .hasMessageContaining("No row could be read");
    }
}
