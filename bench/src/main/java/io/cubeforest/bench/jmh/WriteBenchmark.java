package io.cubeforest.bench.jmh;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One step of writing, on a new store that has a few segments: too few for a merge to start by itself. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 15)
@Measurement(iterations = 15)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class WriteBenchmark {
    private static final int SEGMENTS = 4;

    @Param({"false", "true"})
    public boolean keepsEvents;

    private List<Batch> batches;
    private Scratch scratch;
    private StoreWriter writer;

    @Setup(Level.Trial)
    public void generate() {
        batches = Tpch.batches(Tpch.sales(1).subList(0, (SEGMENTS + 1) * Forest.BATCH_SIZE), Forest.BATCH_SIZE);
    }

    @Setup(Level.Iteration)
    public void open() throws IOException {
        scratch = new Scratch();
        writer = StoreWriter.open(scratch.directory(), keepsEvents ? Tpch.cubeWith("keep_events: true") : Tpch.CUBE);
        batches.subList(0, SEGMENTS).forEach(this::commit);
    }

    @TearDown(Level.Iteration)
    public void delete() throws IOException {
        writer.close();
        scratch.close();
    }

    /** Appends and commits 100,000 events. */
    @Benchmark
    public void append() {
        commit(batches.get(SEGMENTS));
    }

    /** Merges the segments into one. */
    @Benchmark
    public void merge() {
        writer.compact();
    }

    private void commit(Batch batch) {
        writer.append(batch);
        writer.commit(writer.progress().plusAccepted(batch.size()));
    }
}
