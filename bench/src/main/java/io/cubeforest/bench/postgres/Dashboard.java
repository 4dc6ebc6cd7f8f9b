package io.cubeforest.bench.postgres;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cli.Main;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks a dashboard's statements of {@code serve} and of PostgreSQL, each over one connection, and compares answers. */
public final class Dashboard {
    private static final int DRAWN = 2_000;
    private static final int TIMED = 15;
    private static final int PEER_PRACTICE = 2;

    private record Timed(double micros, List<List<@Nullable Object>> answers) {}

    private Dashboard() {}

    public static boolean hasPeer() throws IOException {
        return PostgresPeer.programs().isPresent();
    }

    /** Returns the peer's version. */
    public static String measure(Path store, List<Sale> sales, Truth truth, Timing timing, Report report)
            throws IOException, InterruptedException, SQLException {
        try (PostgresPeer peer = new PostgresPeer();
                Connection theirs = connect(peer.address());
                Jvm serve = Jvm.start(
                        Main.class, "serve", "--store", store, "--port", 0, "--http-port", 0, "--pg-port", 0)) {
            PostgresPeer.load(theirs, sales);
            List<String> ready = serve.awaitReady();
            try (Connection ours = connect(ready.get(ready.indexOf("PostgreSQL") + 2))) {
                panels(ours, theirs, sales, timing, report);
                PointRates.measure(ours, theirs, truth, timing, report);
            }
            return "PostgreSQL " + theirs.getMetaData().getDatabaseProductVersion();
        }
    }

    private static void panels(Connection ours, Connection theirs, List<Sale> sales, Timing timing, Report report)
            throws SQLException {
        List<List<String>> drawn =
                Panel.ALL.stream().map(panel -> panel.draw(sales, DRAWN)).toList();
        // A new server takes this long to compile its code, on statements other than those that are timed.
        long warm = System.nanoTime() + 15 * timing.warmUp().toNanos();
        for (int round = 0; round == 0 || System.nanoTime() < warm; round++) {
            for (List<String> statements : drawn) {
                ask(ours, statements.get(TIMED + round % (statements.size() - TIMED)));
            }
        }
        double logSum = 0;
        for (int i = 0; i < drawn.size(); i++) {
            String name = Panel.ALL.get(i).name();
            List<String> statements = drawn.get(i);
            time(theirs, statements.subList(TIMED, TIMED + PEER_PRACTICE));
            Timed expected = time(theirs, statements.subList(0, TIMED));
            time(ours, statements.subList(TIMED, TIMED + PEER_PRACTICE));
            Timed answered = time(ours, statements.subList(0, TIMED));
            for (int n = 0; n < TIMED; n++) {
                Mismatch.check(
                        "the forest",
                        statements.get(n),
                        expected.answers().get(n),
                        answered.answers().get(n));
            }
            report.put("postgres_" + name + "_us", expected.micros(), "median of " + TIMED);
            report.put("pg_" + name + "_us", answered.micros(), "the same statements");
            logSum += Math.log(expected.micros() / answered.micros());
        }
        report.put(
                "dashboard_vs_postgres",
                Math.exp(logSum / drawn.size()),
                "geometric mean of " + drawn.size() + " statements");
    }

    private static Timed time(Connection connection, List<String> statements) throws SQLException {
        double[] micros = new double[statements.size()];
        List<List<@Nullable Object>> answers = new ArrayList<>();
        for (String sql : statements) {
            long start = System.nanoTime();
            List<@Nullable Object> answer = ask(connection, sql);
            micros[answers.size()] = Timing.secondsSince(start) * 1e6;
            answers.add(answer);
        }
        return new Timed(Timing.median(micros), answers);
    }

    /** Returns the values of all rows. Numbers that differ only in trailing zeros are equal. */
    private static List<@Nullable Object> ask(Connection connection, String sql) throws SQLException {
        List<@Nullable Object> values = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            int columns = rows.getMetaData().getColumnCount();
            while (rows.next()) {
                for (int column = 1; column <= columns; column++) {
                    Object value = rows.getObject(column);
                    values.add(value instanceof BigDecimal number ? number.stripTrailingZeros() : value);
                }
            }
        }
        return values;
    }

    private static Connection connect(String address) throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://" + address + "/postgres?user=postgres");
    }
}
