package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.OtherColumns;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.ShapedTable;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Files as a sample. */
public final class FileSample implements Sample {
    private final InputTables tables;
    private boolean hasChanges;

    /** Takes tables from {@link InputTables#sample}. */
    public FileSample(InputTables tables) {
        this.tables = tables;
    }

    @Override
    public String name() {
        return tables.name();
    }

    @Override
    public List<Field> fields() {
        List<List<String>> headers = new ArrayList<>();
        tables.forEach(table -> headers.add(table.outline()));
        if (headers.get(0).stream().filter(CsvLayout::isValue).count() * 3
                > headers.get(0).size()) {
            throw CubeforestException.invalid(name() + " seems to have no header; put a row of column names on top");
        }
        List<Field> fields = Outline.merge(headers);
        if (headers.size() > 1 && fields.stream().allMatch(Field::optional)) {
            throw CubeforestException.invalid("the files have no column in common");
        }
        return fields;
    }

    @Override
    public void scan(Source source, Fields fields, Visitor visitor) {
        @Nullable Object[] values = new Object[fields.size()];
        tables.pass("sampling", table -> {
            try (RowCursor rows = ShapedTable.of(table, source).rows(fields, tables.listener()::advanced)) {
                while (rows.next()) {
                    try {
                        if (!rows.isLeftOut()) {
                            rows.read(values);
                            visitor.event(rows.line(), values);
                        }
                    } catch (BadEventException e) {
                        hasChanges |= Change.isReason(e);
                        visitor.fault(table.place(rows.line()) + ": " + e.getMessage());
                    }
                }
            }
            visitor.endFile(new OtherColumns(table)::marks);
        });
    }

    /** Knows only of what has been scanned. A file of inserts alone is counted rightly as it is. */
    @Override
    public Optional<Changes> changes() {
        return hasChanges ? Optional.of(new Changes(true, List.of())) : Optional.empty();
    }

    @Override
    public double share() {
        return tables.share();
    }

    @Override
    public String extent() {
        return share() == 1 ? "of" : tables.isSpread() ? "from all over" : "from the start of";
    }

    @Override
    public boolean isTopic() {
        return false;
    }

    @Override
    public ReadOptions options() {
        return tables.options();
    }

    @Override
    public void tryCube(Cube cube, BadRows badRows) {
        EventFiles.survey(cube, tables, true).readRows(badRows, (row, batch) -> {});
    }
}
