package io.cubeforest.bench.shards;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Machine;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Table;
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
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bench/run shards}. One real node holds all shards, and reaches each over gRPC as it would another node's. */
@Command(
        name = "shards",
        description = "Compares the latency of queries routed over 1, 2 and 4 shards with that of a single store.",
        footer = "%nExample:%n  bench/run shards --scale 1",
        showDefaultValues = true)
public final class ShardsCommand implements Callable<Integer> {
    private static final String TOPIC = "sales";
    private static final int PARTITIONS = 4;
    private static final int PARAMETERS = 20_000;
    private static final Duration READY_MAX = Duration.ofMinutes(1);

    private record Question(String name, String sql, Function<Sale, Object> parameter) {}

    private static final List<Question> QUESTIONS = List.of(
            new Question(
                    "point: one customer",
                    "SELECT count(*), sum(price) FROM sales WHERE customer = ?",
                    sale -> sale.customer().name()),
            new Question(
                    "one nation by month",
                    "SELECT month, sum(price) FROM sales WHERE nation = ? GROUP BY month",
                    sale -> sale.nation().name()),
            new Question(
                    "top ten customers of a year",
                    "SELECT customer, sum(price) FROM sales WHERE year = ? GROUP BY customer ORDER BY 2 DESC, 1 LIMIT 10",
                    sale -> (long) LocalDate.ofEpochDay(sale.shipDay()).getYear()));

    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--scale", description = "The TPC-H scale.")
    private double scale = 0.05;

    @Option(names = "--millis", description = "How long each question is timed, after as long again to warm up.")
    private long millis = 1500;

    @Override
    public Integer call() throws Exception {
        List<Sale> sales = Tpch.sales(scale);
        List<Sale> drawn = new Random(1)
                .ints(PARAMETERS, 0, sales.size())
                .mapToObj(sales::get)
                .toList();
        List<List<Timing.Latency<Object>>> runs = new ArrayList<>();
        try (Broker broker = new Broker();
                Scratch scratch = new Scratch()) {
            publish(broker, sales);
            for (int shards : List.of(0, 1, 2, 4)) {
                runs.add(measure(broker, scratch.directory(), shards, drawn, sales.size()));
            }
        }
        Table table = new Table(
                String.format(
                        Locale.ROOT,
                        "Median latency over gRPC, and routed over single: %,d events, %s",
                        sales.size(),
                        Machine.describe()),
                "Question",
                "Single store, µs",
                "1 shard",
                "2 shards",
                "4 shards");
        for (int index = 0; index < QUESTIONS.size(); index++) {
            Timing.Latency<Object> single = runs.get(0).get(index);
            List<Object> row = new ArrayList<>(List.of(QUESTIONS.get(index).name(), Math.round(single.micros())));
            for (List<Timing.Latency<Object>> run : runs.subList(1, runs.size())) {
                Timing.Latency<Object> routed = run.get(index);
                for (int i = 0;
                        i < Math.min(single.answers().size(), routed.answers().size());
                        i++) {
                    Mismatch.check(
                            "the router",
                            QUESTIONS.get(index).sql(),
                            single.answers().get(i),
                            routed.answers().get(i));
                }
                row.add(routed.micros() / single.micros());
            }
            table.add(row.toArray());
        }
        table.print(spec.commandLine().getOut());
        return 0;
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

    /** With no shards, it measures a single store. */
    private List<Timing.Latency<Object>> measure(
            Broker broker, Path directory, int shards, List<Sale> drawn, long events)
            throws IOException, InterruptedException {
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
        try (Jvm server = Jvm.start(Main.class, words(serve, store, shards == 0 ? List.of() : kafka, List.of()))) {
            List<String> ready = server.awaitReady();
            try (CubeforestClient client = CubeforestClient.connect(ready.get(ready.indexOf("gRPC") + 2))) {
                Mismatch.check(shards + " shards", "the count", events, awaitCount(client));
                Timing timing = new Timing(Duration.ofMillis(millis), Duration.ofMillis(millis), 1);
                List<Timing.Latency<Object>> latencies = new ArrayList<>();
                // The first round only lets the server's compiler finish.
                for (Question question : Stream.concat(Stream.of(QUESTIONS.get(0)), QUESTIONS.stream())
                        .toList()) {
                    latencies.add(timing.latency(
                            drawn,
                            drawn,
                            sale -> client.query(
                                            question.sql(), question.parameter().apply(sale))
                                    .rows()));
                }
                return latencies.subList(1, latencies.size());
            }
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
