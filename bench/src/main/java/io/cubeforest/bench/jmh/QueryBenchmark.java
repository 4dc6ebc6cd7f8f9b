package io.cubeforest.bench.jmh;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Question;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Queries on a store as ingest left it. Each call asks another of many, so that the caches hold no single answer. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class QueryBenchmark {
    private static final int QUESTIONS = 1 << 14;

    @Param("0.3")
    public double scale;

    private final Map<Question.Kind, List<Question>> questions = new EnumMap<>(Question.Kind.class);
    private Scratch scratch;
    private Forest forest;
    private List<Point> points;
    private int asked;

    @Setup
    public void build() throws IOException {
        List<Sale> sales = Tpch.sales(scale);
        scratch = new Scratch();
        Forest.ingest(scratch.directory(), Tpch.batches(sales, Forest.BATCH_SIZE));
        forest = new Forest(scratch.directory());
        Truth truth = Truth.of(sales, QUESTIONS);
        truth.check("the store", forest::point);
        points = truth.points();
        for (Question.Kind kind : Question.Kind.values()) {
            questions.put(kind, kind.draw(sales, QUESTIONS, 1));
        }
    }

    @TearDown
    public void delete() throws IOException {
        forest.close();
        scratch.close();
    }

    @Benchmark
    public Total point() {
        return forest.point(points.get(next()));
    }

    @Benchmark
    public List<List<Object>> byMonth() {
        return ask(Question.Kind.BY_MONTH);
    }

    @Benchmark
    public List<List<Object>> byNationAndYear() {
        return ask(Question.Kind.BY_NATION_YEAR);
    }

    @Benchmark
    public List<List<Object>> supplierRange() {
        return ask(Question.Kind.SUPPLIER_RANGE);
    }

    @Benchmark
    public List<List<Object>> topTen() {
        return ask(Question.Kind.TOP10);
    }

    private List<List<Object>> ask(Question.Kind kind) {
        return forest.rows(requireNonNull(questions.get(kind)).get(next()).query());
    }

    private int next() {
        return asked++ & (QUESTIONS - 1);
    }
}
