package io.cubeforest.service.relational;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.store.Snapshot;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A result in PostgreSQL's text forms, from the planner or from PostgreSQL itself. */
record Answer(List<String> names, List<String> types, List<List<String>> rows) {
    static final Planner PLANNER = new Planner(Dialect.POSTGRES, () -> Functions.STANDARD);

    static Answer of(TestStore store, String sql, Object... parameters) {
        try (Snapshot snapshot = store.snapshot()) {
            return of(snapshot, snapshot.cube().timeZone(), Budget.DEFAULT, sql, parameters);
        }
    }

    static Answer of(RollupSource source, ZoneId zone, Budget budget, String sql, Object... parameters) {
        PreparedQuery query = PLANNER.prepare(Parser.statement(sql, Dialect.POSTGRES), List.of(), source::cube);
        Session session = Session.of(zone, Instant.now());
        List<Field> fields = query.columns();
        List<List<String>> rows = new ArrayList<>();
        query.run(
                source,
                budget,
                session,
                Arrays.asList(parameters),
                row -> rows.add(IntStream.range(0, fields.size())
                        .mapToObj(i -> row[i] == null
                                ? "NULL"
                                : TextOutput.format(fields.get(i).type(), row[i], session))
                        .toList()));
        return new Answer(
                fields.stream().map(Field::name).toList(),
                fields.stream().map(field -> field.type().typeName()).toList(),
                rows);
    }

    static Answer of(Connection postgres, ZoneId zone, String sql) throws SQLException {
        try (java.sql.Statement statement = postgres.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute("SET TIME ZONE '" + zone.getId() + "'");
            ResultSet results = statement.executeQuery(sql);
            Answer answer = new Answer(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
            for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
                answer.names.add(results.getMetaData().getColumnLabel(i));
                answer.types.add(results.getMetaData().getColumnTypeName(i));
            }
            while (results.next()) {
                List<String> row = new ArrayList<>();
                for (int i = 1; i <= answer.names.size(); i++) {
                    row.add(requireNonNullElse(results.getString(i), "NULL"));
                }
                answer.rows.add(row);
            }
            return answer;
        }
    }

    /** Asserts the same names, types and text. Floats need agree only nearly, since they depend on the order of adding. */
    void assertSameAs(Answer expected, boolean ordered) {
        assertThat(names).isEqualTo(expected.names);
        assertThat(types).isEqualTo(expected.types);
        assertThat(rows).hasSameSizeAs(expected.rows);
        List<List<String>> ours = ordered ? rows : sorted();
        List<List<String>> theirs = ordered ? expected.rows : expected.sorted();
        for (int row = 0; row < ours.size(); row++) {
            for (int i = 0; i < types.size(); i++) {
                if (!agree(ours.get(row).get(i), theirs.get(row).get(i), isFloat(i))) {
                    assertThat(ours.get(row)).as("row " + row).isEqualTo(theirs.get(row));
                }
            }
        }
    }

    private boolean isFloat(int column) {
        return types.get(column).startsWith("float");
    }

    private static boolean agree(String ours, String theirs, boolean nearly) {
        if (!nearly || ours.equals("NULL") || theirs.equals("NULL")) {
            return ours.equals(theirs);
        }
        double expected = Double.parseDouble(theirs);
        return Math.abs(Double.parseDouble(ours) - expected) <= 1e-9 * Math.max(1, Math.abs(expected));
    }

    private List<List<String>> sorted() {
        Comparator<List<String>> order = Comparator.comparing(List::size);
        for (int i : IntStream.range(0, types.size())
                .boxed()
                .sorted(Comparator.comparing(this::isFloat))
                .toList()) {
            order = isFloat(i)
                    ? order.thenComparingDouble(
                            row -> Double.parseDouble(row.get(i).replace("NULL", "NaN")))
                    : order.thenComparing(row -> row.get(i));
        }
        return rows.stream().sorted(order).toList();
    }

    /** Returns the rows as {@code a b; c d}. */
    @Override
    public String toString() {
        return rows.stream().map(row -> String.join(" ", row)).collect(Collectors.joining("; "));
    }
}
