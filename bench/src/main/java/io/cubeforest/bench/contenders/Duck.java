package io.cubeforest.bench.contenders;

import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;

/** A DuckDB database on disk that uses every core, and prepares each statement once. */
public final class Duck implements AutoCloseable {
    private static final String CREATE_SALES =
            "CREATE TABLE sales (ship_date DATE, supplier TEXT, nation TEXT, customer TEXT, price DECIMAL(15, 2))";

    private final Scratch scratch = new Scratch();
    private final Path file = scratch.directory().resolve("peer.duckdb");
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private final DuckDBConnection connection;

    public Duck() throws IOException, SQLException {
        this.connection = DriverManager.getConnection("jdbc:duckdb:" + file).unwrap(DuckDBConnection.class);
        execute("SET threads = " + Runtime.getRuntime().availableProcessors());
    }

    public String version() {
        return rows("SELECT version()", List.of()).get(0).get(0).toString();
    }

    public void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    public DuckDBAppender appender(String table) throws SQLException {
        return connection.createAppender(table);
    }

    /** Fills the table {@code sales} with a commit for each batch, checkpoints, and returns the events a second. */
    public double append(List<Sale> sales) throws SQLException {
        execute(CREATE_SALES);
        long start = System.nanoTime();
        for (int from = 0; from < sales.size(); from += Forest.BATCH_SIZE) {
            try (DuckDBAppender appender = appender("sales")) {
                for (Sale sale : sales.subList(from, Math.min(sales.size(), from + Forest.BATCH_SIZE))) {
                    appender.beginRow()
                            .appendEpochDays(sale.shipDay())
                            .append(sale.supplier().name())
                            .append(sale.nation().name())
                            .append(sale.customer().name())
                            .appendDecimal(sale.priceCents())
                            .endRow();
                }
            }
        }
        execute("CHECKPOINT");
        return sales.size() / Timing.secondsSince(start);
    }

    /** Imports the table {@code sales} in any order, with its types and layout given, checkpoints, and returns the seconds. */
    public double importCsv(Path csv) throws SQLException {
        execute("SET preserve_insertion_order = false");
        execute(CREATE_SALES);
        long start = System.nanoTime();
        execute("COPY sales FROM '%s' (FORMAT csv, HEADER true, AUTO_DETECT false)"
                .formatted(csv.toString().replace("'", "''")));
        execute("CHECKPOINT");
        return Timing.secondsSince(start);
    }

    public long bytes() throws IOException {
        return Files.size(file);
    }

    /** Scans the raw rows. A year or a month is a range of dates, so that the scan itself can filter. */
    public Total point(Point point) {
        StringBuilder sql = new StringBuilder("SELECT count(*), sum(price) FROM sales WHERE true");
        List<Object> parameters = new ArrayList<>();
        int time = point.grain().time();
        if (time > 0) {
            LocalDate day = LocalDate.ofEpochDay(point.sale().shipDay());
            LocalDate first = time == 1 ? day.withDayOfYear(1) : time == 2 ? day.withDayOfMonth(1) : day;
            sql.append(time == 3 ? " AND ship_date = ?" : " AND ship_date >= ? AND ship_date < ?");
            parameters.addAll(time == 3 ? List.of(day) : List.of(first, first.plusMonths(time == 1 ? 12 : 1)));
        }
        for (int i = time; i < point.levels().size(); i++) {
            sql.append(" AND ").append(point.levels().get(i)).append(" = ?");
            parameters.add(point.values().get(i));
        }
        return total(sql.toString(), parameters);
    }

    /** Builds a table for each roll-up, once. Its key is one column, as DuckDB searches no wider index. */
    public void summarise() throws SQLException {
        List<String> periods = List.of("''", "year(ship_date)", "strftime(ship_date, '%Y-%m')", "ship_date");
        for (Grain grain : Grain.ALL) {
            List<String> columns = new ArrayList<>(List.of(periods.get(grain.time())));
            columns.addAll(grain.levels().subList(grain.time(), grain.levels().size()));
            execute(
                    "CREATE TABLE summary%d AS SELECT concat_ws('|', %s) k, count(*) n, sum(price) s FROM sales GROUP BY 1 ORDER BY 1"
                            .formatted(grain.index(), String.join(", ", columns)));
            execute("CREATE UNIQUE INDEX key%d ON summary%<d (k)".formatted(grain.index()));
        }
        execute("CHECKPOINT");
    }

    public Total summarisedPoint(Point point) {
        int time = point.grain().time();
        StringBuilder key =
                new StringBuilder(time == 0 ? "" : point.values().get(time - 1).toString());
        point.values()
                .subList(time, point.values().size())
                .forEach(value -> key.append('|').append(value));
        return total("SELECT n, s FROM summary" + point.grain().index() + " WHERE k = ?", List.of(key.toString()));
    }

    /** Runs a statement that gives one count and one sum. */
    public Total total(String sql, List<Object> parameters) {
        return Forest.total(rows(sql, parameters));
    }

    public List<List<Object>> rows(String sql, List<Object> parameters) {
        try {
            PreparedStatement statement = statements.get(sql);
            if (statement == null) {
                statement = connection.prepareStatement(sql);
                statements.put(sql, statement);
            }
            for (int i = 0; i < parameters.size(); i++) {
                statement.setObject(i + 1, parameters.get(i));
            }
            try (ResultSet result = statement.executeQuery()) {
                int width = result.getMetaData().getColumnCount();
                List<List<Object>> rows = new ArrayList<>();
                while (result.next()) {
                    List<Object> row = new ArrayList<>(width);
                    for (int column = 1; column <= width; column++) {
                        row.add(result.getObject(column));
                    }
                    rows.add(row);
                }
                return rows;
            }
        } catch (SQLException e) {
            throw new IllegalStateException(sql, e);
        }
    }

    @Override
    public void close() throws IOException, SQLException {
        try (scratch) {
            connection.close();
        }
    }
}
