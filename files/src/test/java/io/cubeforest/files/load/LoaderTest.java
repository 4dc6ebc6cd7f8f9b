package io.cubeforest.files.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.cubeforest.files.BadRows;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.InputTables;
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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
