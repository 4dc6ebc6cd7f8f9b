package io.cubeforest.bench.postgres;

import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Truth;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Our point queries beside PostgreSQL's {@code SELECT 1}: prepared, and one at a time. */
final class PointRates {
    @FunctionalInterface
    private interface Call {
        void make(int number) throws SQLException;
    }

    private PointRates() {}

    /** The statements close with their connections. */
    static void measure(Connection ours, Connection theirs, Truth truth, Timing timing, Report report)
            throws SQLException {
        List<PreparedStatement> byGrain = new ArrayList<>();
        for (Grain grain : Grain.ALL) {
            String where = grain.levels().stream().map(level -> level + " = ?").collect(Collectors.joining(" AND "));
            byGrain.add(ours.prepareStatement(
                    "SELECT count(*), sum(price) FROM sales" + (where.isEmpty() ? "" : " WHERE " + where)));
        }
        List<Point> points = truth.points();
        List<Total> answers = new ArrayList<>();
        for (Point point : points) {
            answers.add(ask(byGrain, point));
        }
        truth.check("the PostgreSQL port", answers);
        Call point = number -> {
            int at = number % points.size();
            Mismatch.check("the PostgreSQL port", points.get(at), answers.get(at), ask(byGrain, points.get(at)));
        };
        PreparedStatement selectOne = theirs.prepareStatement("SELECT 1");
        Call one = number -> {
            try (ResultSet row = selectOne.executeQuery()) {
                row.next();
                Mismatch.check("PostgreSQL", "SELECT 1", 1, row.getInt(1));
            }
        };

        rate(point, timing.limit());
        rate(one, timing.warmUp());
        double[] ourRates = new double[timing.rounds()];
        double[] theirRates = new double[timing.rounds()];
        for (int round = 0; round < timing.rounds(); round++) {
            ourRates[round] = rate(point, timing.warmUp());
            theirRates[round] = rate(one, timing.warmUp());
        }
        report.put("pg_point_per_s", Timing.median(ourRates), "one connection");
        report.put("postgres_select_one_per_s", Timing.median(theirRates), "one connection");
        report.ratio("pg_point_vs_select_one", "pg_point_per_s", "postgres_select_one_per_s");
    }

    private static double rate(Call call, Duration time) throws SQLException {
        long start = System.nanoTime();
        int calls = 0;
        do {
            call.make(calls++);
        } while (System.nanoTime() - start < time.toNanos());
        return calls / Timing.secondsSince(start);
    }

    private static Total ask(List<PreparedStatement> byGrain, Point point) throws SQLException {
        PreparedStatement statement = byGrain.get(point.grain().index());
        for (int i = 0; i < point.levels().size(); i++) {
            Object value = point.values().get(i);
            statement.setObject(i + 1, point.levels().get(i).equals("day") ? LocalDate.parse((String) value) : value);
        }
        try (ResultSet row = statement.executeQuery()) {
            row.next();
            return new Total(
                    row.getLong(1), row.getBigDecimal(2).unscaledValue().longValueExact());
        }
    }
}
