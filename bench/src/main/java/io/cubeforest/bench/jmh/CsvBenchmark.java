package io.cubeforest.bench.jmh;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.SalesCsv;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ReadListener;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The passes over a CSV file, for each row, without the store. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(CsvBenchmark.ROWS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class CsvBenchmark {
    static final int ROWS = 500_000;

    private Scratch scratch;
    private InputTables tables;
    private EventFiles surveyed;

    @Setup
    public void write() throws IOException {
        scratch = new Scratch();
        Path csv = scratch.directory().resolve("sales.csv");
        SalesCsv.write(Tpch.sales(0.1).subList(0, ROWS), csv);
        tables = InputTables.open(List.of(csv), Fields.of(Tpch.CUBE), ReadOptions.DETECT, ReadListener.SILENT);
        surveyed = survey();
        Mismatch.check("the reader", "how many events there are", (long) ROWS, read());
    }

    @TearDown
    public void delete() throws IOException {
        tables.close();
        scratch.close();
    }

    /** Decides how each column is written, and looks for totals. */
    @Benchmark
    public EventFiles survey() {
        return EventFiles.survey(Tpch.CUBE, tables);
    }

    /** Does both in one pass, as {@code load} does. */
    @Benchmark
    public long surveyAndRead() {
        return EventFiles.surveyStart(Tpch.CUBE, tables, 10_000)
                .readBatches(Forest.BATCH_SIZE, BadRows.refused(), batch -> {})
                .get(0)
                .events();
    }

    /** Fills batches. */
    @Benchmark
    public long read() {
        return surveyed.readBatches(Forest.BATCH_SIZE, BadRows.refused(), batch -> {})
                .get(0)
                .events();
    }
}
