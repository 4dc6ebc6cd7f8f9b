package io.cubeforest.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.cubeforest.cli.dev.DevCluster;
import io.cubeforest.cli.dev.Ports;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Runs ingest and the query service in a temporary directory, and shows their answers. The events are a user's own topics,
 * or else are fed to a broker that it runs too.
 */
public final class Demo {
    private static final String TOPIC = "sales";
    private static final int ANSWERS = 3;
    private static final Duration ANSWER_INTERVAL = Duration.ofMillis(1500);
    private static final Duration CATCH_UP_MAX = Duration.ofSeconds(10);
    private static final Duration TICK = Duration.ofMillis(50);

    /**
     * How the demo reaches the command line.
     *
     * @param launcher starts a process, given a command's words
     * @param run runs a command in this process
     * @param program what the user would type to run a command
     */
    public record Commands(List<String> launcher, Consumer<List<String>> run, String program) {}

    /**
     * What the demo shows.
     *
     * @param publishArgs files with the flags to read them by, or nothing for generated sales
     * @param topics to read in place of either
     */
    public record Data(
            String cubeYaml,
            List<String> publishArgs,
            @Nullable Topics topics) {
        public static Data generated() throws IOException {
            return new Data(
                    Resources.toString(Resources.getResource(Demo.class, "line-items.yaml"), UTF_8), List.of(), null);
        }
    }

    /** A user's own topics, which are only read. */
    public record Topics(KafkaClients clients, List<String> names, SchemaSources schemas) {}

    private final Commands commands;
    private final Data data;
    private final Cube cube;
    private final SampleQueries questions;
    private final PrintWriter out;
    private final PrintWriter err;
    private final CountDownLatch stop = new CountDownLatch(1);
    private Runnable healthCheck = () -> {};

    public Demo(Commands commands, Data data, PrintWriter out, PrintWriter err) {
        this.commands = commands;
        this.data = data;
        this.cube = CubeFile.parse(data.cubeYaml(), "the demo's cube");
        SourceCondition.requireValid(cube);
        this.questions = new SampleQueries(cube);
        this.out = out;
        this.err = err;
    }

    /**
     * Runs until stopped, or for a time after it has shown its answers, and then removes all that it made.
     *
     * @param port for gRPC, {@code httpPort} for HTTP and {@code pgPort} for PostgreSQL; one that is taken is replaced by
     *     a free one
     */
    public void run(int port, int httpPort, int pgPort, @Nullable Duration linger) throws IOException {
        Path directory = Files.createTempDirectory("cubeforest-demo");
        try {
            Topics topics = data.topics();
            err.println("Starting " + (topics == null ? "Kafka, a schema registry, " : "")
                    + "ingest and the query service in " + directory);
            Path store = directory.resolve("store");
            Path cubeFile = Files.writeString(directory.resolve("cube.yaml"), data.cubeYaml());
            List<String> serveArgs = words(
                    words("serve", "--store", store, "--port", orAnyFree(port), "--warm-up", "0s"),
                    words("--http-port", orAnyFree(httpPort), "--pg-port", orAnyFree(pgPort)));
            try (ChildProcess serve = new ChildProcess(commands.launcher(), serveArgs, directory)) {
                if (topics == null) {
                    runFed(serve, cubeFile, store, linger);
                } else {
                    runOn(topics, serve, cubeFile, store, linger);
                }
            } catch (CancellationException e) {
                err.println();
            }
        } finally {
            Utils.delete(directory.toFile());
        }
        err.println("The demo has stopped, and its data is removed.");
    }

    private void runFed(ChildProcess serve, Path cubeFile, Path store, @Nullable Duration linger) throws IOException {
        try (DevCluster cluster = new DevCluster(store.resolveSibling("dev"), 0, 0);
                ChildProcess ingest = startIngest(cluster, cubeFile, store);
                Feed feed = startFeed(cluster, cubeFile)) {
            healthCheck = () -> {
                serve.requireRunning();
                ingest.requireRunning();
                feed.isDone();
            };
            await(() -> ingest.lineStarting("ready").isPresent());
            String server = awaitServer(serve);
            err.printf("ingest is process %d, and serve is process %d%n", ingest.pid(), serve.pid());
            showAnswers(cluster, store, feed, server);
            suggest(server);
            out.printf("%nThe cube file is %s, and producers reach the topic with%n", cubeFile);
            out.printf("  %s%n%n", String.join(" ", kafkaFlags(cluster)));
            keepServing(serve, linger);
        }
    }

    /** A long history does not hold the console back: it fills while the user looks. */
    private void runOn(Topics topics, ChildProcess serve, Path cubeFile, Path store, @Nullable Duration linger) {
        try (TopicFollower ingest = new TopicFollower(topics, cube, store)) {
            healthCheck = () -> {
                serve.requireRunning();
                ingest.requireRunning();
            };
            String server = awaitServer(serve);
            String sql = questions.watched();
            out.printf(
                    "%nReading %s, and writing nothing to Kafka or the registry.%n%n  %s%n%n",
                    Escapes.printable(Topic.describe(topics.names())), sql);
            long start = System.nanoTime();
            await(() -> ingest.hasCaughtUp()
                    || (ingest.progress().accepted() > 0 && System.nanoTime() - start > CATCH_UP_MAX.toNanos()));
            String share = ingest.hasCaughtUp() ? "all" : "the first";
            Progress progress = ingest.progress();
            out.printf(
                    "With %s %s%s%s:%n",
                    share,
                    Wording.counted(progress.accepted(), "event"),
                    Wording.leftOut(progress.leftOut()),
                    progress.rejected() == 0
                            ? ""
                            : ", and without " + Wording.counted(progress.rejected(), "bad record"));
            commands.run().accept(words("query", "--server", server, "--format", "table", ingest.queryFlags(), sql));
            suggest(server);
            out.printf("%nThe cube file is %s. Copy it now, to go on with 'ingest' and 'serve'.%n%n", cubeFile);
            keepServing(serve, linger);
        }
    }

    /** Returns the address of its gRPC port. */
    private String awaitServer(ChildProcess serve) {
        await(() -> serve.lineStarting("ready").isPresent());
        return serve.lineStarting("ready").orElseThrow().replaceFirst(".*?gRPC on ([\\d.:]+).*", "$1");
    }

    private void keepServing(ChildProcess serve, @Nullable Duration linger) {
        String ready = serve.lineStarting("ready").orElseThrow();
        out.printf(
                "Connect psql, or any BI tool, as to PostgreSQL:%n%n  %s%n%n",
                ready.replaceFirst(".*?PostgreSQL on ([\\d.]+):(\\d+).*", "psql -h $1 -p $2"));
        out.printf("Explore it live in the console: %s/%n%n", ready.replaceFirst(".*?HTTP on ([\\w:/.]+).*", "$1"));
        out.println(ready + (linger == null ? "; Ctrl-C stops the demo and removes its data" : ""));
        long start = System.nanoTime();
        await(() ->
                linger != null && Duration.ofNanos(System.nanoTime() - start).compareTo(linger) >= 0);
    }

    /** May be called from any thread. */
    public void stop() {
        stop.countDown();
    }

    private ChildProcess startIngest(DevCluster cluster, Path cubeFile, Path store) throws IOException {
        try (TopicAdmin topics = clients(cluster).topics()) {
            topics.createIfAbsent(TOPIC, 1, Map.of());
        }
        List<String> args = words("ingest", "--cube", cubeFile, "--store", store, kafkaFlags(cluster));
        return new ChildProcess(commands.launcher(), args, store.resolveSibling("."));
    }

    private Feed startFeed(DevCluster cluster, Path cubeFile) throws IOException {
        if (data.publishArgs().isEmpty()) {
            return new TpchFeed(
                    clients(cluster), new RegistryClient(RegistrySettings.of(cluster.registryUrl())), TOPIC);
        }
        // Outside a transaction the events show as they are sent.
        List<String> args = words(
                words("publish", "--cube", cubeFile, kafkaFlags(cluster), "--no-transaction"),
                words("--bad-rows", cubeFile.resolveSibling("bad-rows.jsonl"), data.publishArgs()));
        return new ChildProcess(commands.launcher(), args, cubeFile.resolveSibling("."));
    }

    /** Shows a few answers as events arrive, and of a file always the last, with all of it counted. */
    private void showAnswers(DevCluster cluster, Path store, Feed feed, String server) {
        String sql = questions.watched();
        boolean generated = data.publishArgs().isEmpty();
        out.printf(
                "%n%s. Watch this answer change:%n%n  %s%n",
                generated
                        ? "TPC-H sales are streaming in, " + TpchFeed.SALES_PER_SECOND + " a second"
                        : "Your data is streaming in",
                sql);
        try (IngestProgress arrivals = new IngestProgress(clients(cluster), TOPIC, store)) {
            BooleanSupplier allIn = () -> feed.isDone() && arrivals.isCaughtUp();
            long shownEvents = 0;
            for (int shown = 1; ; shown++) {
                long before = shownEvents;
                boolean partWillDo = generated || shown < ANSWERS;
                await(() -> (partWillDo && arrivals.events() > before) || allIn.getAsBoolean());
                boolean complete = allIn.getAsBoolean();
                out.println();
                if (complete) {
                    feed.summary().ifPresent(out::println);
                    out.printf(Locale.ROOT, "With all %,d events:%n", arrivals.events());
                }
                commands.run()
                        .accept(words("query", "--server", server, "--format", "table", arrivals.queryFlags(), sql));
                if (complete || shown == ANSWERS) {
                    return;
                }
                shownEvents = arrivals.events();
                pause(ANSWER_INTERVAL);
            }
        }
    }

    private void suggest(String server) {
        out.printf("%nTry these in another terminal:%n%n");
        for (String sql : questions.toTry()) {
            out.println("  " + Wording.commandLine(words(commands.program(), "query", "--server", server, sql)));
        }
    }

    private void await(BooleanSupplier condition) {
        while (true) {
            try {
                healthCheck.run();
                if (condition.getAsBoolean()) {
                    return;
                }
            } catch (CubeforestException e) {
                pause(Duration.ofMillis(500)); // Ctrl-C reaches the children too, and may end them first.
                throw e;
            }
            pause(TICK);
        }
    }

    private void pause(Duration time) {
        try {
            if (stop.await(time.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new CancellationException();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(Kind.CANCELLED, "the demo was interrupted", e);
        }
    }

    private int orAnyFree(int port) {
        if (port == 0 || Ports.isFree(port)) {
            return port;
        }
        err.println("Port " + port + " is taken, so the demo uses another.");
        return 0;
    }

    private static KafkaClients clients(DevCluster cluster) {
        return KafkaClients.of(cluster.bootstrapServers());
    }

    private static List<String> kafkaFlags(DevCluster cluster) {
        return words(
                "--bootstrap-server",
                cluster.bootstrapServers(),
                "--registry",
                cluster.registryUrl(),
                "--topic",
                TOPIC);
    }

    private static List<String> words(Object... parts) {
        return Stream.of(parts)
                .flatMap(part -> part instanceof List<?> list ? list.stream() : Stream.of(part))
                .map(Object::toString)
                .toList();
    }
}
