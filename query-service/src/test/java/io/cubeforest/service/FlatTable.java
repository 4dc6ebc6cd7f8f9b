package io.cubeforest.service;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.StringJoiner;

/** The events as one table in DuckDB, which also works out the time levels on its own. */
public final class FlatTable implements AutoCloseable {
    private final Connection connection;

    public FlatTable() throws SQLException {
        Properties settings = new Properties();
        settings.setProperty("threads", "1");
        settings.setProperty("autoinstall_known_extensions", "false");
        connection = DriverManager.getConnection("jdbc:duckdb:", settings);
    }

    public static String quoted(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** Replaces the table {@code sales}, with events as {@link TestStore#add} takes them. */
    public void fill(Cube cube, List<String> events) throws SQLException {
        StringJoiner columns = new StringJoiner(", ");
        String local = "timezone('%s', cells[1]::TIMESTAMPTZ)".formatted(cube.timeZone());
        int cell = 1;
        for (Level level : cube.levels()) {
            String type = level.type() == Level.Type.INTEGER ? "BIGINT" : "VARCHAR";
            String value = level.unit() == null ? "nullif(cells[%d], '~')".formatted(++cell) : label(level, local);
            columns.add("(%s)::%s AS \"%s\"".formatted(value, type, level));
        }
        for (Measure measure : cube.measures()) {
            columns.add("nullif(cells[%d], '~')::DECIMAL(24, %d) AS %s".formatted(++cell, measure.scale(), measure));
        }
        for (Attribute attribute : cube.attributes()) {
            String type = attribute.type() == Attribute.Type.INTEGER ? "BIGINT" : "VARCHAR";
            columns.add("nullif(cells[%d], '~')::%s AS %s".formatted(++cell, type, attribute));
        }
        try (Statement statement = connection.createStatement()) {
            statement.execute(
                    "CREATE OR REPLACE TABLE sales AS SELECT %s FROM (SELECT string_split(unnest(string_split(%s, '#')), '|') AS cells)"
                            .formatted(columns, quoted(String.join("#", events))));
        }
    }

    public List<List<Object>> ask(String sql) throws SQLException {
        List<List<Object>> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet results = statement.executeQuery(sql)) {
            int width = results.getMetaData().getColumnCount();
            while (results.next()) {
                List<Object> row = new ArrayList<>();
                for (int column = 1; column <= width; column++) {
                    row.add(results.getObject(column));
                }
                rows.add(row);
            }
        }
        return rows;
    }

    private static String label(Level level, String time) {
        String label = switch (level.unit()) {
            case YEAR -> "year(@)";
            case QUARTER -> "year(@) || '-Q' || quarter(@)";
            case MONTH -> "strftime(@, '%Y-%m')";
            case WEEK ->
                level.isStandardCalendar()
                        ? "strftime(@, '%G-W%V')"
                        : "printf('%04d-W%02d', year(#), (dayofyear(#) + 6) // 7)"
                                .replace(
                                        "#",
                                        "(@::DATE - ((isodow(@) + 7 - %d) %% 7)::INTEGER + 3)"
                                                .formatted(level.calendar()
                                                        .weekStart()
                                                        .getValue()));
            case DAY -> "strftime(@, '%Y-%m-%d')";
            case HOUR -> "strftime(@, '%Y-%m-%dT%H')";
        };
        int start = level.calendar().fiscalYearStart().getValue();
        int months = level.calendar().isNamedByStart() ? 1 - start : 13 - start;
        return label.replace("@", level.isFiscal() ? "(%s + to_months(%d))".formatted(time, months) : time);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
