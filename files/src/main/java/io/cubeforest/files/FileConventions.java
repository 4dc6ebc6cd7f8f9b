package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.files.detect.DateOrderDetector;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.source.Conventions;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.WrittenDate;
import io.cubeforest.formats.value.WrittenNumber;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How one file writes the numbers and times that a condition compares. Each question takes a pass, if it is asked. */
final class FileConventions extends Conventions {
    private final Table table;
    private final Source source;
    private final ReadOptions options;
    private final OtherColumns others;
    private final Map<String, TimeParser> parsers = new HashMap<>();

    FileConventions(Cube cube, Table table, ReadOptions options, OtherColumns others) {
        super(cube);
        this.table = table;
        this.source = cube.source().each().map(Source.NONE::withEach).orElse(Source.NONE);
        this.options = options;
        this.others = others;
    }

    @Override
    protected @Nullable DecimalMark mark(WrittenNumber ambiguous) {
        if (options.decimalMark() != null) {
            return options.decimalMark();
        }
        Set<DecimalMark> proven = others.marks();
        if (proven.size() == 1) {
            return proven.iterator().next();
        }
        return proven.isEmpty() && table.pointIsUsual() ? super.mark(ambiguous) : null;
    }

    @Override
    protected TimeParser timeParser(String field) {
        return parsers.computeIfAbsent(
                field,
                unused -> new TimeParser(
                        timeSettings(field),
                        zone(),
                        options.dateOrder() != null ? options.dateOrder() : provenOrder(field),
                        options.spreadsheetDates() ? EpochUnit.SPREADSHEET : null));
    }

    private @Nullable DateOrder provenOrder(String field) {
        DateOrderDetector dates = new DateOrderDetector();
        try {
            ShapedTable.of(table, source)
                    .scan(
                            Fields.of(List.of(new Field(field, true))),
                            Long.MAX_VALUE,
                            bytes -> {},
                            (ordinal, row, values) -> {
                                if (values[0] instanceof String text) {
                                    Optional.ofNullable(WrittenDate.of(text.strip()))
                                            .ifPresent(date -> dates.add(row.line(), text, date));
                                }
                            });
        } catch (IOException e) {
            throw table.content().file().failure(e);
        }
        return dates.provenOrder();
    }
}
