package io.cubeforest.files.propose;

import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.OtherColumns;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over files: each of the columns that they share, and a sample of the rows. */
final class FileProfile {
    private static final int COLUMNS_MAX = 200;

    final List<ColumnProfile> columns = new ArrayList<>();
    final RowSample sample = new RowSample();
    long rows;

    FileProfile(InputTables tables) {
        List<List<String>> headers = new ArrayList<>();
        tables.forEach(table -> headers.add(table.columns()));
        List<List<String>> folded = headers.stream()
                .map(header -> header.stream().map(Field::fold).toList())
                .toList();
        for (String name : headers.get(0)) {
            String key = Field.fold(name);
            boolean nameable = !key.isEmpty() && !FileContent.isUndecodable(name);
            if (nameable
                    && columns.size() < COLUMNS_MAX
                    && folded.stream().allMatch(header -> Collections.frequency(header, key) == 1)) {
                columns.add(new ColumnProfile(columns.size(), name));
            }
        }
        Fields fields = Fields.of(
                columns.stream().map(column -> new Field(column.name, false)).toList());
        int[] hashes = new int[columns.size()];
        tables.pass("profiling", table -> {
            table.scan(
                    fields,
                    Long.MAX_VALUE,
                    tables.listener()::advanced,
                    (ordinal, row, values) -> add(row.line(), values, hashes));
            OtherColumns others = new OtherColumns(table);
            columns.forEach(column -> column.endFile(tables.options(), others));
        });
        String name = tables.contents().get(0).file().name();
        if (columns.isEmpty()) {
            throw CubeforestException.invalid(
                    headers.size() > 1
                            ? "the files have no column in common"
                            : name + " has no named column of plain values");
        }
        if (rows == 0) {
            throw CubeforestException.invalid(name + " has no rows to propose a cube from");
        }
        if (columns.stream().filter(column -> CsvLayout.isValue(column.name)).count() * 3 > columns.size()) {
            throw CubeforestException.invalid(name + " seems to have no header; put a row of column names on top");
        }
        columns.forEach(column -> column.distinct = sample.distinct(column.index));
    }

    private void add(long line, @Nullable Object[] values, int[] hashes) {
        for (ColumnProfile column : columns) {
            Object value = values[column.index];
            hashes[column.index] = value == null ? RowSample.ABSENT : column.add(line, value);
        }
        sample.offer(hashes);
        rows++;
    }
}
