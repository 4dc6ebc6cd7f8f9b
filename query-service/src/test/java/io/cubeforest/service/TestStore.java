package io.cubeforest.service;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Position;
import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.service.plan.StatementParser;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A real store that a test writes events to and asks SQL of. */
public final class TestStore implements AutoCloseable {
    /** Its events are written as {@code time|region|product|customer|amount|discount}. */
    public static final String SALES = """
            name: sales
            time_zone: Europe/Berlin
            dimensions:
              - {name: time, type: time, hierarchies: [[year, month, day], [year, week, day]]}
              - {name: place, levels: [region]}
              - {name: goods, levels: [product, {name: customer, type: integer}]}
            measures:
              - {name: amount, scale: 2}
              - {name: discount, aggregates: [sum, min, max]}
            """;

    private static final StatementParser PARSER = new StatementParser();

    public final Path directory;
    public final StoreWriter writer;
    private final Cube cube;
    private final StoreReader reader;
    private long offset;

    public TestStore(Path directory) {
        this(directory, SALES);
    }

    public TestStore(Path directory, String cubeFile) {
        this.directory = directory;
        this.cube = CubeFile.parse(cubeFile, "test");
        this.writer = StoreWriter.open(directory, cube);
        writer.commit(writer.progress());
        this.reader = StoreReader.open(directory);
    }

    /**
     * Commits events as the next records of partition 0 of the topic {@code sales}. Each gives its time, its other
     * levels, its measures and its attributes in the cube's order; a value that is {@code ~} or left out is null.
     */
    public TestStore add(String... events) {
        Batch batch = new Batch(cube, events.length);
        for (String event : events) {
            List<String> cells = new ArrayList<>(List.of(event.split("\\|", -1)));
            String time = cells.remove(0);
            batch.setInstant(
                    cube.dimensions().get(0),
                    time.endsWith("Z")
                            ? Instant.parse(time).getEpochSecond()
                            : LocalDate.parse(time).atTime(12, 0).toEpochSecond(ZoneOffset.UTC));
            cube.levels().stream()
                    .filter(level -> level.unit() == null)
                    .forEach(level -> next(cells).forEach(text -> batch.setText(level, text)));
            cube.measures()
                    .forEach(measure -> next(cells).forEach(text -> batch.setDecimal(measure, new BigDecimal(text))));
            for (Attribute attribute : cube.attributes()) {
                next(cells).forEach(text -> {
                    if (attribute.type() == Attribute.Type.TIMESTAMP) {
                        batch.setTimestamp(attribute, ChronoUnit.MICROS.between(Instant.EPOCH, Instant.parse(text)));
                    } else {
                        batch.setText(attribute, text);
                    }
                });
            }
            batch.add();
        }
        writer.append(batch);
        offset += events.length;
        writer.commit(writer.progress().withPositions(List.of(new Position("sales", "id", 0, offset, -1))));
        return this;
    }

    /** Commits one event for each of so many customers, whose amount is the customer's number. */
    public TestStore addCustomers(int count, String product) {
        return add(IntStream.range(0, count)
                .mapToObj(i -> "2024-01-01|north|" + product + "|" + i + "|" + i)
                .toArray(String[]::new));
    }

    public Snapshot snapshot() {
        reader.refresh();
        return reader.snapshot();
    }

    public Result result(Budget budget, String sql, Object... parameters) {
        List<Column> columns = new ArrayList<>();
        List<List<Object>> rows = new ArrayList<>();
        try (Snapshot snapshot = snapshot()) {
            PARSER.parse(sql)
                    .bind(Arrays.asList(parameters))
                    .plan(snapshot.cube())
                    .read(snapshot, budget, new RowSink() {
                        @Override
                        public void columns(List<Column> all) {
                            columns.addAll(all);
                        }

                        @Override
                        public void row(List<Object> values) {
                            rows.add(values);
                        }
                    });
        }
        return new Result(columns, rows);
    }

    /** Returns the rows as {@code a b; c d}. */
    public String ask(String sql, Object... parameters) {
        return text(result(Budget.DEFAULT, sql, parameters).rows());
    }

    public static String text(List<List<Object>> rows) {
        return rows.stream()
                .map(row -> row.stream()
                        .map(value ->
                                value instanceof BigDecimal number ? number.toPlainString() : String.valueOf(value))
                        .collect(Collectors.joining(" ")))
                .collect(Collectors.joining("; "));
    }

    private static List<String> next(List<String> cells) {
        String cell = cells.isEmpty() ? "~" : cells.remove(0);
        return cell.equals("~") ? List.of() : List.of(cell);
    }

    @Override
    public void close() {
        reader.close();
        writer.close();
    }
}
