package io.cubeforest.bench.ssb;

import io.cubeforest.bench.contenders.Duck;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import org.duckdb.DuckDBAppender;

/** Fills a store and DuckDB with the flat table. */
public final class FlatTable {
    /** With no budget for pairs of levels, the forest has no node for any of the queries. */
    public static final Cube CUBE = CubeFile.parse("""
            name: lineorder
            keep_events: true
            dimensions:
              - {name: time, type: time, field: order_date, levels: [year, month, day]}
              - {name: customer, levels: [c_region, c_nation, c_city]}
              - {name: supplier, levels: [s_region, s_nation, s_city]}
              - {name: part, levels: [p_mfgr, p_category, p_brand]}
            measures:
              - {name: quantity, scale: 0}
              - {name: discount, scale: 0}
              - {name: price, scale: 0}
              - {name: revenue, scale: 0}
              - {name: supply_cost, scale: 0}
            forest: {size_budget: 0}
            """, "the flat table's cube");

    private static final List<Level> TEXTS =
            CUBE.levels().stream().filter(level -> level.unit() == null).toList();
    private static final long SECONDS_PER_DAY = 86_400;

    private FlatTable() {}

    /** Commits the rows to a new store in batches, and waits for the merges that fall due. */
    public static void fill(Path store, Cube cube, double scale) {
        try (StoreWriter writer = StoreWriter.open(store, cube)) {
            Batch batch = new Batch(CUBE, Forest.BATCH_SIZE);
            Runnable commit = () -> {
                writer.append(batch);
                writer.commit(writer.progress().plusAccepted(batch.size()));
                batch.clear();
            };
            LineOrder.generate(scale, row -> {
                batch.setWallClock(CUBE.dimensions().get(0), row.day() * SECONDS_PER_DAY);
                for (int i = 0; i < TEXTS.size(); i++) {
                    batch.setText(TEXTS.get(i), row.levels().get(i));
                }
                CUBE.measures().forEach(measure -> batch.setUnscaled(measure, row.measures()[measure.index()]));
                batch.add();
                if (batch.isFull()) {
                    commit.run();
                }
            });
            commit.run();
            writer.awaitMerges();
        }
    }

    /** Gives DuckDB its best table: texts as enums, the year as a column, and the rows in the order of their dates. */
    public static void fill(Duck duck, double scale) throws SQLException {
        duck.execute("CREATE TABLE raw (day DATE, %s, %s)"
                .formatted(each(TEXTS, "%s TEXT"), each(CUBE.measures(), "%s INTEGER")));
        try (DuckDBAppender appender = duck.appender("raw")) {
            LineOrder.generate(scale, row -> append(row, appender));
        }
        for (Level level : TEXTS) {
            duck.execute("CREATE TYPE %s_type AS ENUM (%s)"
                    .formatted(level, each(LineOrder.members(TEXTS.indexOf(level)), "'%s'")));
        }
        duck.execute("CREATE TABLE lineorder AS SELECT day, year(day)::SMALLINT AS year, %s, %s FROM raw ORDER BY day"
                .formatted(each(TEXTS, "%1$s::%1$s_type AS %1$s"), each(CUBE.measures(), "%s")));
        duck.execute("DROP TABLE raw");
        duck.execute("CHECKPOINT");
    }

    private static void append(LineOrder row, DuckDBAppender appender) {
        try {
            appender.beginRow().appendEpochDays(row.day());
            for (String text : row.levels()) {
                appender.append(text);
            }
            for (long value : row.measures()) {
                appender.append(Math.toIntExact(value));
            }
            appender.endRow();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String each(List<?> columns, String format) {
        return columns.stream().map(format::formatted).collect(Collectors.joining(", "));
    }
}
