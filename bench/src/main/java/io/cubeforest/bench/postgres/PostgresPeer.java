package io.cubeforest.bench.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/** Debian's PostgreSQL in a temporary directory, tuned to read a table that fits in its memory. */
final class PostgresPeer implements AutoCloseable {
    private static final Path INSTALLATIONS = Path.of("/usr/lib/postgresql");
    private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

    // Compiling costs these statements more than it saves them.
    private static final String SETTINGS = """
            listen_addresses = '127.0.0.1'
            port = %d
            unix_socket_directories = ''
            shared_buffers = 4GB
            effective_cache_size = 8GB
            work_mem = 256MB
            maintenance_work_mem = 1GB
            max_parallel_workers_per_gather = %d
            random_page_cost = 1.1
            jit = off
            autovacuum = off
            fsync = off
            wal_level = minimal
            max_wal_senders = 0
            max_wal_size = 4GB
            """;

    /** Each covers the statements that filter by its first column, so that they need not read the table. */
    private static final List<String> INDEXES =
            List.of("(day) INCLUDE (nation, price)", "(nation, day) INCLUDE (year, price)");

    private final Path programs = programs().orElseThrow();
    private final Scratch data = new Scratch();
    /** The server detaches itself, so it would outlive a run that is interrupted. */
    private final Thread hook = new Thread(this::stop);

    private final int port;

    PostgresPeer() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            this.port = free.getLocalPort();
        }
        Path directory = data.directory();
        if (IS_ROOT) {
            // PostgreSQL refuses to run as root.
            var users = directory.getFileSystem().getUserPrincipalLookupService();
            Files.setOwner(directory, users.lookupPrincipalByName("postgres"));
        }
        control("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync");
        Files.writeString(
                directory.resolve("postgresql.conf"),
                SETTINGS.formatted(port, Runtime.getRuntime().availableProcessors()));
        control("pg_ctl", "--log=server.log", "start");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Returns the programs of the newest version that is installed. */
    static Optional<Path> programs() throws IOException {
        if (!Files.isDirectory(INSTALLATIONS)) {
            return Optional.empty();
        }
        try (Stream<Path> versions = Files.list(INSTALLATIONS)) {
            return versions.map(version -> version.resolve("bin"))
                    .filter(bin -> Files.exists(bin.resolve("initdb")))
                    .max(Comparator.naturalOrder());
        }
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    /** Makes the table, in the order of its days, with its indexes and statistics. */
    static void load(Connection connection, List<Sale> sales) throws SQLException, IOException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE sales (year int, day date, price numeric(18, 2),"
                    + " nation text, month text, supplier text, customer text)");
            List<Sale> byDay = new ArrayList<>(sales);
            byDay.sort(Comparator.comparingInt(Sale::shipDay));
            try (Writer rows = new BufferedWriter(new OutputStreamWriter(
                    new PGCopyOutputStream(connection.unwrap(PGConnection.class), "COPY sales FROM STDIN"), UTF_8))) {
                for (Sale sale : byDay) {
                    rows.write(row(sale));
                }
            }
            for (String index : INDEXES) {
                statement.execute("CREATE INDEX ON sales " + index);
            }
            statement.execute("VACUUM (FREEZE, ANALYZE) sales");
            statement.execute("CHECKPOINT");
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(hook);
        stop();
    }

    private void stop() {
        try (data) {
            control("pg_ctl", "--mode=immediate", "stop");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String row(Sale sale) {
        String day = LocalDate.ofEpochDay(sale.shipDay()).toString();
        return String.join(
                        "\t",
                        day.substring(0, 4),
                        day,
                        BigDecimal.valueOf(sale.priceCents(), 2).toPlainString(),
                        sale.nation().name(),
                        day.substring(0, 7),
                        sale.supplier().name(),
                        sale.customer().name())
                + "\n";
    }

    private void control(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(programs.resolve(program).toString(), "--pgdata=."));
        command.addAll(List.of(arguments));
        if (IS_ROOT) {
            command.addAll(0, List.of("runuser", "--user=postgres", "--"));
        }
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        Process running = builder.directory(data.directory().toFile()).start();
        String printed = new String(running.getInputStream().readAllBytes(), UTF_8);
        if (running.onExit().join().exitValue() != 0) {
            throw new CubeforestException(Kind.UNAVAILABLE, program + " failed:\n" + printed);
        }
    }
}
