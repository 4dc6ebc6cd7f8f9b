package io.cubeforest.cli;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded inserts, updates and deletes, which are made alike in three PostgreSQL tables, and random roll-ups of them. */
final class OrdersWorkload {
    /** Logs only the primary key of an old row, as PostgreSQL does by default. */
    static final String PLAIN = "plain";

    /** Logs whole old rows. */
    static final String WHOLE = "whole";

    /** Is never truncated, since flattening drops a truncate. */
    static final String FLAT = "flat";

    private final Connection database;
    private final Random random;
    private int lastId;

    OrdersWorkload(Connection database, long seed) throws SQLException {
        this.database = database;
        this.random = new Random(seed);
        onEach("""
                CREATE TABLE $t (id int PRIMARY KEY, sold_at timestamptz NOT NULL, shop text NOT NULL, sku text,
                    status text NOT NULL DEFAULT 'paid', amount numeric(10, 2) NOT NULL, note text);
                ALTER TABLE $t ALTER note SET STORAGE EXTERNAL""");
        execute("ALTER TABLE " + WHOLE + " REPLICA IDENTITY FULL");
    }

    void change(int statements) throws SQLException {
        for (int i = 0; i < statements; i++) {
            int id = lastId - random.nextInt(Math.min(lastId, 2_000) + 1);
            onEach(
                    switch (random.nextInt(12)) {
                        case 0, 1 -> "UPDATE $t SET amount = %s WHERE id = %d".formatted(amount(), id);
                        case 2 -> "UPDATE $t SET shop = %s, sold_at = %s WHERE id = %d".formatted(shop(), time(), id);
                        case 3 ->
                            "UPDATE $t SET status = CASE status WHEN 'paid' THEN 'cancelled' ELSE 'paid' END WHERE note IS NULL AND id = "
                                    + id;
                        case 4 -> "UPDATE $t SET id = %d WHERE note IS NULL AND id = %d".formatted(++lastId, id);
                        case 5 ->
                            "UPDATE $t SET sku = NULL, amount = amount - 1 WHERE id BETWEEN %d AND %d"
                                    .formatted(id, id + 5);
                        case 6 -> "DELETE FROM $t WHERE id = " + id;
                        case 7 ->
                            "DELETE FROM $t WHERE id = (SELECT id FROM $t ORDER BY amount %s, id LIMIT 1)"
                                    .formatted(random.nextBoolean() ? "DESC" : "");
                        default -> "INSERT INTO $t VALUES " + row() + ", " + row();
                    });
        }
    }

    void truncate() throws SQLException {
        execute("TRUNCATE %s, %s; DELETE FROM %s".formatted(PLAIN, WHOLE, FLAT));
    }

    /** A long note is stored out of line, and so is left out of the updates that do not change it. */
    private String row() {
        String note = random.nextInt(5) == 0 ? "repeat('n', %d)".formatted(3_000 + random.nextInt(1_000)) : "NULL";
        return "(%d, %s, %s, 'sku%d', 'paid', %s, %s)"
                .formatted(++lastId, time(), shop(), random.nextInt(40), amount(), note);
    }

    private String time() {
        return "timestamptz '2026-01-01 00:00Z' + interval '%d minutes'".formatted(random.nextInt(90 * 24 * 60));
    }

    private String shop() {
        return "'shop%d'".formatted(random.nextInt(6));
    }

    private String amount() {
        return BigDecimal.valueOf(random.nextInt(100_000) - 5_000, 2).toPlainString();
    }

    /** Returns a statement on the table {@code sales}, which needs the events if {@code withExtremes} is set. */
    String randomRollup(boolean withExtremes) {
        List<String> groups = Stream.of("month", "day", "shop", "sku")
                .filter(level -> random.nextInt(3) == 0)
                .toList();
        String figures =
                "count(*), sum(amount), count(DISTINCT sku)" + (withExtremes ? ", min(amount), max(amount)" : "");
        String filter = List.of("true", "shop = " + shop(), "month <> '2026-02'", "sku IS NULL")
                .get(random.nextInt(4));
        String by = String.join(", ", groups);
        return groups.isEmpty()
                ? "SELECT %s FROM sales WHERE %s".formatted(figures, filter)
                : "SELECT %s, %s FROM sales WHERE %s GROUP BY %s ORDER BY sum(amount) DESC, %s LIMIT %d"
                        .formatted(
                                by,
                                figures,
                                filter,
                                by,
                                by.replace(",", " NULLS LAST,") + " NULLS LAST",
                                random.nextBoolean() ? 5 : 10_000);
    }

    /** Returns PostgreSQL's answer for the paid orders, as lines of CSV. */
    List<String> answer(String sql) throws SQLException {
        String sales =
                "WITH sales AS (SELECT *, to_char(sold_at, 'YYYY-MM') AS month, to_char(sold_at, 'YYYY-MM-DD') AS day"
                        + " FROM " + PLAIN + " WHERE status = 'paid') ";
        List<String> lines = new ArrayList<>();
        try (Statement statement = database.createStatement();
                ResultSet rows = statement.executeQuery(sales + sql)) {
            while (rows.next()) {
                List<String> cells = new ArrayList<>();
                for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                    cells.add(Objects.toString(rows.getString(column), ""));
                }
                lines.add(String.join(",", cells));
            }
        }
        return lines;
    }

    private void onEach(String sql) throws SQLException {
        execute(Stream.of(PLAIN, WHOLE, FLAT)
                .map(table -> sql.replace("$t", table))
                .collect(Collectors.joining(";")));
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = database.createStatement()) {
            statement.execute(sql);
        }
    }
}
