package io.cubeforest.ingest.files;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.spelling.NumberEvidence;
import io.cubeforest.ingest.files.table.Rows;
import io.cubeforest.ingest.files.table.Table;
import io.cubeforest.ingest.value.DecimalMark;
import io.cubeforest.ingest.value.WrittenDate;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The decimal marks that a file's columns prove, whether or not the cube reads them. It takes a pass of its own. */
public final class FileMarks implements Supplier<Set<DecimalMark>> {
    private static final int COLUMNS_MAX = 1000;

    private final Table table;
    private @Nullable Set<DecimalMark> marks;

    public FileMarks(Table table) {
        this.table = table;
    }

    @Override
    public Set<DecimalMark> get() {
        if (marks == null) {
            try {
                marks = read();
            } catch (IOException e) {
                throw table.content().file().failure(e);
            }
        }
        return marks;
    }

    private Set<DecimalMark> read() throws IOException {
        List<String> folded = table.columns().stream().map(Field::fold).toList();
        Fields fields = Fields.of(folded.stream()
                .limit(COLUMNS_MAX)
                .filter(name -> !name.isEmpty() && Collections.frequency(folded, name) == 1)
                .map(name -> new Field(name, true))
                .toList());
        NumberEvidence[] columns = new NumberEvidence[fields.size()];
        Arrays.setAll(columns, column -> new NumberEvidence());
        long[] numbersOverOthers = new long[columns.length];
        @Nullable Object[] values = new Object[columns.length];
        try (Rows rows = table.rows(fields, bytes -> {})) {
            while (rows.next()) {
                try {
                    rows.read(values);
                } catch (BadEventException reportedWhenRead) {
                    continue;
                }
                for (int column = 0; column < columns.length; column++) {
                    if (values[column] instanceof String text) {
                        // One "1.5" among names is no evidence, and neither is the month 03.2024.
                        boolean isNumber =
                                WrittenDate.of(text) == null && columns[column].add(rows.line(), text) != null;
                        numbersOverOthers[column] += isNumber ? 1 : -4;
                    }
                }
            }
        }
        Set<DecimalMark> proven = EnumSet.noneOf(DecimalMark.class);
        for (int column = 0; column < columns.length; column++) {
            DecimalMark mark = columns[column].provenMark();
            if (mark != null && numbersOverOthers[column] > 0) {
                proven.add(mark);
            }
        }
        return proven;
    }
}
