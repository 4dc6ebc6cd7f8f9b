package io.cubeforest.files;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.json.JsonEventReader;
import io.cubeforest.formats.source.EventShaper;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gives the rows of a table of plain columns as records to be shaped. A list of events is JSON in one of the cells. */
final class FlatRecords {
    private final Fields columns;
    private final List<Integer> slots = new ArrayList<>();
    private final List<FieldPath> inList = new ArrayList<>();
    private final Map<Integer, BadEventException> lacking = new LinkedHashMap<>();
    private final JsonEventReader json;
    private final @Nullable Object[] values;

    /** Fails if the header lacks a field that is needed. The list's column, if there is one, is asked for last. */
    FlatRecords(Table table, EventShaper shaper) throws IOException {
        Fields wanted = shaper.layout().fields();
        List<String> header = table.columns();
        Set<String> folded = header.stream().map(Field::fold).collect(Collectors.toSet());
        FieldPath each = wanted.each(wanted.paths());
        String list = header.stream()
                .filter(name -> each != null && each.through(Field.fold(name)) != null)
                .findFirst()
                .orElse("");
        String source = table.content().file().name() + ": the header";
        List<Field> asked = new ArrayList<>();
        for (FieldPath path : wanted.paths()) {
            FieldPath rest = path.through(Field.fold(list));
            if (rest != null) {
                inList.add(rest);
            } else if (folded.contains(path.rest())) {
                slots.add(path.field());
                // A later header of the file must have it too, unless the cube can do without.
                asked.add(new Field(
                        wanted.get(path.field()).name(),
                        shaper.firstLacking(slot -> slot != path.field() && isInHeader(wanted, folded, list, slot))
                                == null));
            } else {
                lacking.put(path.field(), wanted.missing(path.field(), source, header));
            }
        }
        Field missing = shaper.firstLacking(slot -> !lacking.containsKey(slot));
        if (missing != null) {
            throw Fields.of(List.of(missing)).missing(0, source, header);
        }
        if (!inList.isEmpty()) {
            asked.add(new Field(list, false));
        }
        this.columns = wanted.takesChanges() ? Fields.of(asked).ofNewRow() : Fields.of(asked);
        this.json = new JsonEventReader(wanted);
        this.values = new Object[columns.size()];
    }

    private static boolean isInHeader(Fields wanted, Set<String> header, String list, int slot) {
        FieldPath path = new FieldPath(slot, Field.fold(wanted.get(slot).name()));
        return header.contains(path.rest()) || path.through(Field.fold(list)) != null;
    }

    /** Returns what to ask of the table. */
    Fields columns() {
        return columns;
    }

    void give(RowCursor row, FieldSink sink) {
        row.read(values);
        if (columns.takesChanges()) {
            row.giveChanges(sink);
            sink.oldRow(old -> give(row, old));
        }
        for (int column = 0; column < slots.size(); column++) {
            Object value = values[column];
            if (value instanceof BigDecimal number && row.isImprecise(column)) {
                sink.float64(slots.get(column), number.doubleValue());
            } else if (value != null) {
                Row.give(sink, slots.get(column), value);
            }
        }
        lacking.forEach(sink::undeclared);
        Object list = inList.isEmpty() ? null : values[slots.size()];
        if (list != null) {
            json.readInside(columns.get(slots.size()).name(), Row.text(list), inList, sink);
        }
    }
}
