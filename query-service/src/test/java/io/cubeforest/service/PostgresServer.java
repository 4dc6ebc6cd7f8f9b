package io.cubeforest.service;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A real PostgreSQL from Debian's package, on a free loopback port, in UTF-8 with the collation C. */
public final class PostgresServer implements AutoCloseable {
    /** Marks a test that needs PostgreSQL, and so runs only with {@code -Dpostgres}. */
    @Retention(RetentionPolicy.RUNTIME)
    @EnabledIfSystemProperty(named = "postgres", matches = ".*")
    public @interface Required {}

    public static final String USER = "postgres";

    private final Path directory;
    private final int port;

    private PostgresServer(Path directory, int port) {
        this.directory = directory;
        this.port = port;
    }

    public static PostgresServer start() throws IOException {
        Path directory = Files.createTempDirectory("postgres");
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxrwxrwx"));
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        PostgresServer server = new PostgresServer(directory, port);
        // Letters outside ASCII have a case, as they do in the usual locales, but the order is that of code points.
        server.run("initdb", "-U", USER, "-A", "trust", "-E", "UTF8", "--locale=C", "--lc-ctype=C.UTF-8", "--no-sync");
        String options = "-h 127.0.0.1 -p %d -k %s -c wal_level=logical -c fsync=off -c jit=off -c timezone=UTC"
                .formatted(port, directory);
        server.run("pg_ctl", "-w", "-l", "server.log", "-o", options, "start");
        return server;
    }

    /** Returns one of PostgreSQL's programs, such as {@code psql}. */
    public static Path program(String name) throws IOException {
        try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
            return versions.max(Comparator.naturalOrder())
                    .orElseThrow()
                    .resolve("bin")
                    .resolve(name);
        }
    }

    public int port() {
        return port;
    }

    /** Connects as the superuser, with the time zone UTC. */
    public Connection connect() throws SQLException {
        Connection connection =
                DriverManager.getConnection("jdbc:postgresql://127.0.0.1:" + port + "/postgres", USER, "");
        try (var statement = connection.createStatement()) {
            statement.execute("SET TIME ZONE 'UTC'");
        }
        return connection;
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "-w", "-m", "immediate", "stop");
        MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    }

    private void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        if (System.getProperty("user.name").equals("root")) {
            // PostgreSQL does not run as root.
            command.addAll(List.of("/usr/sbin/runuser", "-u", USER, "--"));
        }
        command.addAll(List.of(program(program).toString(), "-D", "data"));
        command.addAll(List.of(arguments));
        Path output = directory.resolve("output.log");
        Process process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(program + " failed: " + Files.readString(output));
        }
    }
}
