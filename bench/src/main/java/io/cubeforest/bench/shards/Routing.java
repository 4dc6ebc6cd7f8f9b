package io.cubeforest.bench.shards;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cli.Main;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The latency of queries through a router, beside a single store's. Events go to the partitions in turn, so every shard
 * has a part of most groups. One real node holds all shards, and reaches each over gRPC as it would another node's.
 */
public final class Routing {
    /** The TPC-H scale of a full run. */
    public static final double SCALE = 0.05;

    private static final String TOPIC = "routed";
    private static final int PARTITIONS = 4;
    private static final int PARAMETERS = 20_000;
    private static final Duration READY_MAX = Duration.ofMinutes(1);

    /** Code is compiled by how often it has run, so both get the same queries. The router needs about a minute. */
    private static final int WARM_UP_TURNS = 11;

    /** One caller gets so little of the cores beside the compilers that they would still be at work in the timed turns. */
    private static final int WARM_UP_CALLERS = 8;

    /** The last turns have one caller, as the timed ones do. */
    private static final int TURNS_ALONE = 2;

    /** Short turns let both servers meet the same ups and downs of a shared machine. */
    private static final int TURNS_PER_ROUND = 4;

    private record Question(String name, String sql, Function<Sale, Object> parameter) {}

    private static final List<Question> QUESTIONS = List.of(
            new Question(
                    "point",
                    "SELECT count(*), sum(price) FROM sales WHERE customer = ?",
                    sale -> sale.customer().name()),
            new Question(
                    "by_month",
                    "SELECT month, sum(price) FROM sales WHERE nation = ? GROUP BY month",
                    sale -> sale.nation().name()),
            new Question(
                    "top10",
                    "SELECT customer, sum(price) FROM sales WHERE year = ? GROUP BY customer ORDER BY 2 DESC, 1 LIMIT 10",
                    sale -> (long) LocalDate.ofEpochDay(sale.shipDay()).getYear()));

    private record Server(Jvm process, CubeforestClient client) implements AutoCloseable {
        Object ask(Question question, Sale sale) {
            return client.query(question.sql(), question.parameter().apply(sale))
                    .rows();
        }

        @Override
        public void close() throws IOException {
            client.close();
            process.close();
        }
    }

    private final Broker broker;
    private final Path directory;
    private final Timing timing;
    private final long events;
    private final List<Sale> drawn;
    private int asked;

    private Routing(Broker broker, Path directory, List<Sale> sales, Timing timing) {
        this.broker = broker;
        this.directory = directory;
        this.timing = timing;
        this.events = sales.size();
        this.drawn = new Random(1)
                .ints(PARAMETERS, 0, sales.size())
                .mapToObj(sales::get)
                .toList();
    }

    /** Reports {@code routed_vs_single} for four shards, and for any other count a key that has the count in it. */
    public static void measure(Broker broker, List<Sale> sales, List<Integer> shardCounts, Timing timing, Report report)
            throws IOException, InterruptedException {
        publish(broker, sales);
        try (Scratch scratch = new Scratch()) {
            Routing routing = new Routing(broker, scratch.directory(), sales, timing);
            try (Server single = routing.start(0)) {
                for (int shards : shardCounts) {
                    try (Server router = routing.start(shards)) {
                        routing.compare(single, router, shards == PARTITIONS ? "routed" : "routed_" + shards, report);
                    }
                }
            }
        }
    }

    private void compare(Server single, Server router, String key, Report report) {
        warmUp(single, router);
        int turns = timing.rounds() * TURNS_PER_ROUND;
        double[][] singleMicros = new double[QUESTIONS.size()][turns];
        double[][] routedMicros = new double[QUESTIONS.size()][turns];
        for (int turn = 0; turn < turns; turn++) {
            for (int index = 0; index < QUESTIONS.size(); index++) {
                Question question = QUESTIONS.get(index);
                List<Object> expected = new ArrayList<>();
                List<Object> answers = new ArrayList<>();
                singleMicros[index][turn] = time(single, question, expected);
                routedMicros[index][turn] = time(router, question, answers);
                for (int i = 0; i < answers.size(); i++) {
                    Mismatch.check(
                            "the router",
                            question.sql(),
                            i < expected.size() ? expected.get(i) : single.ask(question, sale(asked + i)),
                            answers.get(i));
                }
                asked += expected.size();
            }
        }

        String basis = String.format(Locale.ROOT, "the median over gRPC, on %,d events", events);
        double worst = 0;
        for (int index = 0; index < QUESTIONS.size(); index++) {
            String name = key + "_" + QUESTIONS.get(index).name();
            report.put(name + "_single_us", Timing.median(singleMicros[index]), basis);
            report.put(name + "_us", Timing.median(routedMicros[index]), basis);
            report.ratio(name + "_vs_single", name + "_us", name + "_single_us");
            worst = Math.max(worst, report.get(name + "_vs_single"));
        }
        report.put(key + "_vs_single", worst, "the greatest of " + QUESTIONS.size());
    }

    private void warmUp(Server single, Server router) {
        for (int turn = 0; turn < WARM_UP_TURNS; turn++) {
            int callers = turn < WARM_UP_TURNS - TURNS_ALONE ? WARM_UP_CALLERS : 1;
            long end = System.nanoTime() + timing.warmUp().toNanos() * 5 / 2;
            int first = asked;
            asked = askWhile(router, callers, first, number -> System.nanoTime() < end);
            int last = asked;
            askWhile(single, callers, first, number -> number < last);
        }
    }

    /** Asks all questions for one number after another, and returns the next number. */
    private int askWhile(Server server, int callers, int first, IntPredicate goesOn) {
        AtomicInteger next = new AtomicInteger(first);
        Runnable caller = () -> {
            while (goesOn.test(next.get())) {
                askAll(server, next.getAndIncrement());
            }
        };
        CompletableFuture.allOf(Stream.generate(
                                () -> CompletableFuture.runAsync(caller, task -> new Thread(task).start()))
                        .limit(callers)
                        .toArray(CompletableFuture<?>[]::new))
                .join();
        return next.get();
    }

    private void askAll(Server server, int number) {
        QUESTIONS.forEach(question -> server.ask(question, sale(number)));
    }

    /** Returns the median latency of one turn, and adds its answers to a list. */
    private double time(Server server, Question question, List<Object> answers) {
        DoubleStream.Builder micros = DoubleStream.builder();
        long now = System.nanoTime();
        long end = now + timing.warmUp().toNanos() / 12;
        do {
            long start = now;
            answers.add(server.ask(question, sale(asked + answers.size())));
            now = System.nanoTime();
            micros.add((double) (now - start) / 1e3);
        } while (now < end);
        return Timing.median(micros.build().toArray());
    }

    private Sale sale(int number) {
        return drawn.get(number % drawn.size());
    }

    private static void publish(Broker broker, List<Sale> sales) {
        try (TopicAdmin topics = broker.clients().topics();
                Producer<byte[], byte[]> producer =
                        broker.clients().producer(Map.of("linger.ms", 100, "batch.size", 1 << 18))) {
            topics.createIfAbsent(TOPIC, PARTITIONS, Map.of());
            for (int i = 0; i < sales.size(); i++) {
                var unused =
                        producer.send(new ProducerRecord<>(TOPIC, i % PARTITIONS, null, broker.encode(sales.get(i))));
            }
        }
    }

    /** Ingests the topic and serves it. With no shards, that is a single store. */
    private Server start(int shards) throws IOException, InterruptedException {
        Path cube = Files.writeString(directory.resolve("sales.yaml"), CubeFile.format(Tpch.CUBE));
        List<Object> store = List.of("--store", directory.resolve("store-" + shards));
        List<Object> kafka = List.of(
                "--bootstrap-server", broker.clients().bootstrapServers(), "--topic", TOPIC, "--group", "of-" + shards);
        List<Object> ingest =
                List.of("ingest", "--cube", cube, "--registry", broker.registryUrl(), "--until-caught-up");
        Jvm.run(
                List.of(),
                Main.class,
                words(ingest, store, kafka, shards == 0 ? List.of() : List.of("--shards", shards)));
        List<Object> serve = List.of("serve", "--port", 0, "--http-port", 0);
        Jvm process = Jvm.start(Main.class, words(serve, store, shards == 0 ? List.of() : kafka, List.of()));
        try {
            List<String> ready = process.awaitReady();
            CubeforestClient client = CubeforestClient.connect(ready.get(ready.indexOf("gRPC") + 2));
            Mismatch.check(shards + " shards", "the count", events, awaitCount(client));
            return new Server(process, client);
        } catch (IOException | InterruptedException | RuntimeException e) {
            process.close();
            throw e;
        }
    }

    private static Object awaitCount(CubeforestClient client) {
        for (long start = System.nanoTime(); ; ) {
            try {
                return Objects.requireNonNull(
                        client.query("SELECT count(*) FROM sales").rows().get(0).get(0));
            } catch (StatusRuntimeException e) {
                if (System.nanoTime() - start > READY_MAX.toNanos()) {
                    throw e;
                }
            }
        }
    }

    private static Object[] words(List<Object> command, List<Object> store, List<Object> kafka, List<Object> more) {
        return Stream.of(command, store, kafka, more).flatMap(List::stream).toArray();
    }
}
