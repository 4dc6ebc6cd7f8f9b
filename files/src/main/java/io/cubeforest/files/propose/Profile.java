package io.cubeforest.files.propose;

import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One pass over a sample: each column, with its value in every event. */
final class Profile implements Sample.Visitor {
    private static final int COLUMNS_MAX = 200;

    /** Bounds the memory that records with long lists take. */
    private static final int CELLS_MAX = 8_000_000;

    final Sample sample;
    final Nesting nesting;
    final List<ColumnProfile> columns = new ArrayList<>();

    /** What cannot be a column, with the reason. */
    final List<String> leftOut = new ArrayList<>();

    int rows;

    private boolean isCut;
    private @Nullable String firstFault;

    /** Reads the events that meet a condition, if there is one. */
    Profile(Sample sample, List<Field> outline, Nesting nesting, @Nullable String where) {
        this.sample = sample;
        this.nesting = nesting;
        List<Nesting.Column> found = nesting.columns(outline);
        Map<String, Long> uses = found.stream()
                .collect(Collectors.groupingBy(
                        column -> Field.fold(column.field().name()), Collectors.counting()));
        for (Nesting.Column column : found) {
            String name = column.field().name();
            if (Field.fold(name).isEmpty() || FileContent.isUndecodable(name)) {
                leftOut.add("a column has no name that can be read");
            } else if (uses.getOrDefault(Field.fold(name), 0L) > 1) {
                leftOut.add(name + " is the name of several columns");
            } else if (columns.size() == COLUMNS_MAX) {
                leftOut.add(name + " comes after the first " + COLUMNS_MAX + " columns");
            } else {
                columns.add(new ColumnProfile(columns.size(), column));
            }
        }
        nesting.otherLists(outline).forEach(list -> leftOut.add(list + " has several values for each event"));
        sample.scan(
                where == null ? nesting.source() : nesting.source().withWhere(where),
                Fields.of(columns.stream()
                        .map(column -> new Field(column.name, true))
                        .toList()),
                this);
    }

    /** Fails unless there is something to propose a cube from. */
    void requireEvents() {
        if (rows == 0 && firstFault != null) {
            throw CubeforestException.invalid(
                    firstFault + "\nNothing could be read, so there is nothing to propose a cube from.");
        }
        if (rows == 0 || columns.isEmpty()) {
            throw CubeforestException.invalid(sample.name()
                    + (rows == 0 ? " has no rows to propose a cube from" : " has no named column of plain values"));
        }
    }

    /** Tells whether these are all the events that there are, and will be. */
    boolean isWhole() {
        return sample.share() == 1 && !isCut && !sample.isTopic();
    }

    IntStream rowNumbers() {
        return IntStream.range(0, rows);
    }

    @Override
    public void event(long line, @Nullable Object[] values) {
        isCut |= (long) rows * columns.size() >= CELLS_MAX;
        if (!isCut) {
            columns.forEach(column -> column.add(line, values[column.index]));
            rows++;
        }
    }

    @Override
    public void fault(String reason) {
        firstFault = firstFault == null ? reason : firstFault;
    }

    @Override
    public void endFile(Supplier<Set<DecimalMark>> marks) {
        columns.forEach(column -> column.endFile(sample.options(), marks));
    }
}
