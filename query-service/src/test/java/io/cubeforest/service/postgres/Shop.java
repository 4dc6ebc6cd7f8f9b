package io.cubeforest.service.postgres;

import io.cubeforest.service.PostgresServer;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.engine.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Duration;
import java.util.List;
import java.util.StringJoiner;

/** A few sales behind the PostgreSQL port, which a real PostgreSQL can be given too. */
final class Shop implements AutoCloseable {
    static final String USER = "analyst";
    static final String DATABASE = "shop";

    private static final String CUBE = """
            name: sales
            keep_events: true
            dimensions:
              - {name: time, type: time, levels: [year, month, day]}
              - {name: place, levels: [city]}
              - {name: buyer, levels: [{name: customer, type: integer}]}
            measures:
              - {name: amount, scale: 2}
              - {name: quantity}
            attributes:
              - {name: paid_at, type: timestamp}
            """;
    private static final List<String> SALES = List.of(
            "2023-12-31|Bonn|1|10.50|1",
            "2024-01-01|Köln|2|-0.05|2",
            "2024-01-02|Köln|1|12345678.90|3",
            "2024-02-29|東京|3|7.00|4",
            "2024-03-01|~|3|1.25|5",
            "2024-03-02|O'Fallon, \"IL\"\t\\|4|100.00|-6");

    final TestStore store;
    final TestServer server;

    Shop(Path directory) {
        this(directory, TestServer.PATIENCE);
    }

    Shop(Path directory, Duration timeout) {
        this.store = new TestStore(directory, CUBE).add(SALES.toArray(String[]::new));
        this.server = new TestServer(directory, new Limits(timeout, TestServer.MEMORY_BYTES, 1, 8, 2));
    }

    int port() {
        return server.server.postgresPort().orElseThrow();
    }

    Connection connect(String... options) throws SQLException {
        return connect(port(), options);
    }

    /** Each of pgjdbc's options is {@code name=value}. */
    static Connection connect(int port, String... options) throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://127.0.0.1:%d/%s?user=%s&%s"
                .formatted(port, DATABASE, USER, String.join("&", options)));
    }

    /** Starts a PostgreSQL with the same table, user and database, which is as read-only as we are. */
    static PostgresServer startPeer() throws IOException, SQLException {
        PostgresServer peer = PostgresServer.start();
        try (Connection admin = peer.connect();
                Statement statement = admin.createStatement()) {
            statement.execute("CREATE USER " + USER);
            statement.execute("CREATE DATABASE " + DATABASE + " OWNER " + USER);
            try (Connection owner = connect(peer.port())) {
                fill(owner);
            }
            statement.execute("ALTER USER " + USER + " SET default_transaction_read_only = on");
        } catch (SQLException e) {
            peer.close();
            throw e;
        }
        return peer;
    }

    /** Returns a query's rows as {@code a b; c d}. */
    static String ask(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return text(statement.executeQuery(sql));
        }
    }

    /** Reads these columns of all rows, or without any every column, and closes the rows. */
    static String text(ResultSet rows, String... columns) throws SQLException {
        try (rows) {
            StringJoiner all = new StringJoiner("; ");
            int count = columns.length == 0 ? rows.getMetaData().getColumnCount() : columns.length;
            while (rows.next()) {
                StringJoiner row = new StringJoiner(" ");
                for (int i = 0; i < count; i++) {
                    row.add(columns.length == 0 ? rows.getString(i + 1) : rows.getString(columns[i]));
                }
                all.add(row.toString());
            }
            return all.toString();
        }
    }

    @Override
    public void close() {
        server.close();
        store.close();
    }

    private static void fill(Connection connection) throws SQLException {
        try (Statement create = connection.createStatement();
                PreparedStatement insert =
                        connection.prepareStatement("INSERT INTO sales VALUES (?, ?, ?, ?, ?, ?, ?)")) {
            create.execute("CREATE TABLE sales (year int, month text, day date, city text, customer bigint,"
                    + " amount numeric(19, 2), quantity bigint, paid_at timestamptz)");
            for (String sale : SALES) {
                String[] cells = (sale.substring(0, 4) + "|" + sale.substring(0, 7) + "|" + sale).split("\\|", -1);
                for (int i = 0; i < cells.length; i++) {
                    insert.setObject(i + 1, cells[i].equals("~") ? null : cells[i], Types.OTHER);
                }
                insert.execute();
            }
        }
    }
}
