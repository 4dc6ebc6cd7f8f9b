package io.cubeforest.bench.pinot;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.pinot.spi.data.FieldSpec.DataType;
import org.apache.pinot.spi.data.Schema;
import org.apache.pinot.spi.data.readers.GenericRow;
import org.apache.pinot.spi.data.readers.RecordReader;
import org.apache.pinot.spi.data.readers.RecordReaderConfig;
import org.jspecify.annotations.Nullable;

/** Sales that are already parsed, as the segment builder reads them. */
final class SaleRows implements RecordReader {
    static final Schema SCHEMA = new Schema.SchemaBuilder()
            .setSchemaName("sales")
            .addSingleValueDimension("yr", DataType.INT)
            .addSingleValueDimension("mon", DataType.INT)
            .addSingleValueDimension("dy", DataType.INT)
            .addSingleValueDimension("supplier", DataType.STRING)
            .addSingleValueDimension("nation", DataType.STRING)
            .addSingleValueDimension("customer", DataType.STRING)
            .addMetric("price", DataType.LONG)
            .build();

    private static final List<String> COLUMNS = List.of("yr", "mon", "dy", "supplier", "nation", "customer", "price");

    private final transient List<Object[]> rows;
    private int next;

    SaleRows(List<Object[]> rows) {
        this.rows = rows;
    }

    /** Parses the first rows of a CSV file that has these columns and no header. */
    static List<Object[]> read(Path csv, int count) throws IOException {
        Map<Object, Object> shared = new HashMap<>();
        try (Stream<String> lines = Files.lines(csv)) {
            return lines.limit(count).map(line -> parse(line, shared)).toList();
        }
    }

    private static Object[] parse(String line, Map<Object, Object> shared) {
        String[] cells = line.split(",", -1);
        Object[] row = new Object[cells.length];
        for (int column = 0; column < row.length; column++) {
            Object value =
                    SCHEMA.getFieldSpecFor(COLUMNS.get(column)).getDataType().convert(cells[column]);
            row[column] = shared.computeIfAbsent(value, first -> first);
        }
        return row;
    }

    @Override
    public void init(File file, @Nullable Set<String> fields, @Nullable RecordReaderConfig config) {
        throw new UnsupportedOperationException("the rows come from memory");
    }

    @Override
    public boolean hasNext() {
        return next < rows.size();
    }

    @Override
    public GenericRow next(GenericRow reused) {
        Object[] row = rows.get(next++);
        for (int column = 0; column < row.length; column++) {
            reused.putValue(COLUMNS.get(column), row[column]);
        }
        return reused;
    }

    @Override
    public void rewind() {
        next = 0;
    }

    @Override
    public void close() {}
}
