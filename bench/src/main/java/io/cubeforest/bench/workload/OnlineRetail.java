package io.cubeforest.bench.workload;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ReadListener;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** UCI's Online Retail (Chen, Sain and Guo, 2012): a year of a British shop's sales, which the user supplies. */
public final class OnlineRetail {
    /** Day by customer by product: the full forest has 36 nodes. */
    public static final Cube CUBE = CubeFile.parse("""
            name: retail
            dimensions:
              - {name: time, type: time, field: InvoiceDate, levels: [year, month, day]}
              - {name: buyer, levels: [country, {name: customer_id, type: integer}]}
              - {name: product, levels: [stock_code, description]}
            measures:
              - {name: quantity}
              - {name: revenue, product: [quantity, unit_price], scale: 3, aggregates: [sum, min, max]}
            """, "the Online Retail cube");

    private OnlineRetail() {}

    /** Reads a CSV file, or those of a directory in the order of their names. */
    public static List<Batch> batches(Path path, int batchSize) throws IOException {
        List<Path> files = List.of(path);
        if (Files.isDirectory(path)) {
            try (Stream<Path> all = Files.list(path)) {
                files = all.filter(file -> file.toString().endsWith(".csv"))
                        .sorted()
                        .toList();
            }
        }
        List<Batch> batches = new ArrayList<>();
        try (InputTables tables = InputTables.open(files, Fields.of(CUBE), ReadOptions.DETECT, ReadListener.SILENT)) {
            EventFiles.survey(CUBE, tables)
                    .readBatches(batchSize, BadRows.refused(), batch -> batches.add(copy(batch)));
        }
        if (batches.isEmpty()) {
            throw CubeforestException.invalid("there are no sales in CSV files at " + path);
        }
        return batches;
    }

    /** The reader refills its batch. */
    private static Batch copy(Batch batch) {
        Batch copy = new Batch(CUBE, batch.size());
        Dimension time = CUBE.dimensions().get(0);
        for (int event = 0; event < batch.size(); event++) {
            LocalDate day = LocalDate.parse(String.valueOf(batch.value(event, time.finest())));
            copy.setWallClock(time, TimeUnit.DAYS.toSeconds(day.toEpochDay()));
            for (Level level : CUBE.levels()) {
                Object value = level.unit() == null ? batch.value(event, level) : null;
                if (value != null) {
                    copy.setText(level, value.toString());
                }
            }
            for (Measure measure : CUBE.measures()) {
                BigDecimal value = batch.value(event, measure);
                if (value != null) {
                    copy.setDecimal(measure, value);
                }
            }
            copy.add();
        }
        return copy;
    }
}
