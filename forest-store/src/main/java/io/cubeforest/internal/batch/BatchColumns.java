package io.cubeforest.internal.batch;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.values.ValueColumn;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A batch as primitive columns: values for each plain level and attribute, hours for each time dimension, and aggregates. */
public final class BatchColumns {
    private static final int UNSET = -1;

    private final Cube cube;
    private final ValueColumn[] values;
    private final ValueColumn[] attributes;
    private final ValueColumn[] plainValues;
    private final int[] timeDimensions;
    private final int[][] hours;
    private final int[] pendingHours;
    private final Cells cells;
    private final RequestedChanges requested = new RequestedChanges();
    private final ResolvedChanges resolved = new ResolvedChanges();

    /** For each plain level: the members of the first rows, if those are given by id and have no values. */
    private final int[][] ids;

    private int rowsById;
    private int size;
    private long valueBytes;

    public BatchColumns(Cube cube) {
        this.cube = cube;
        this.values = cube.levels().stream().map(level -> new ValueColumn()).toArray(ValueColumn[]::new);
        this.attributes =
                cube.attributes().stream().map(attribute -> new ValueColumn()).toArray(ValueColumn[]::new);
        this.plainValues = Stream.concat(
                        cube.levels().stream()
                                .filter(level -> level.unit() == null)
                                .map(level -> values[level.index()]),
                        Arrays.stream(attributes))
                .toArray(ValueColumn[]::new);
        this.timeDimensions = cube.dimensions().stream()
                .filter(Dimension::isTime)
                .mapToInt(Dimension::index)
                .toArray();
        this.hours = new int[cube.dimensions().size()][16];
        this.ids = new int[values.length][0];
        this.pendingHours = new int[cube.dimensions().size()];
        this.cells = new Cells(new CellLayout(cube));
        Arrays.fill(pendingHours, UNSET);
    }

    public Cube cube() {
        return cube;
    }

    public int size() {
        return size;
    }

    public long valueBytes() {
        return valueBytes;
    }

    public ValueColumn values(Level level) {
        return values[level.index()];
    }

    /** Returns an attribute's values. A timestamp is the integer of its microseconds since 1970. */
    public ValueColumn values(Attribute attribute) {
        return attributes[attribute.index()];
    }

    /** Returns a column by its number among the levels and then the attributes. */
    public ValueColumn values(int column) {
        return column < values.length ? values[column] : attributes[column - values.length];
    }

    public int[] hours(int dimension) {
        return hours[dimension];
    }

    /** Returns the rows' aggregates, to which the caller adds a cell for each {@link #addKeys}. */
    public Cells cells() {
        return cells;
    }

    public RequestedChanges requested() {
        return requested;
    }

    public ResolvedChanges resolved() {
        return resolved;
    }

    /** Tells whether there is nothing to write. */
    public boolean isEmpty() {
        return size == 0 && requested.versions().size() == 0 && resolved.size() == 0;
    }

    public void setHour(int dimension, int hour) {
        pendingHours[dimension] = hour;
    }

    /** Returns the index of a time dimension that the next row has no hour for, or -1. */
    public int missingTime() {
        for (int dimension : timeDimensions) {
            if (pendingHours[dimension] == UNSET) {
                return dimension;
            }
        }
        return -1;
    }

    /** Makes a row of the values and hours that were set. */
    public void addKeys() {
        for (ValueColumn column : plainValues) {
            valueBytes += column.add();
        }
        for (int dimension : timeDimensions) {
            if (size == hours[dimension].length) {
                hours[dimension] = Arrays.copyOf(hours[dimension], size * 2);
            }
            hours[dimension][size] = pendingHours[dimension];
            pendingHours[dimension] = UNSET;
        }
        size++;
    }

    /** Makes room for about this many rows like those so far, of which there must be some. */
    public void reserve(int rows) {
        int room = rows + rows / 32;
        for (ValueColumn column : plainValues) {
            column.reserveValues(room);
        }
        for (int time : timeDimensions) {
            hours[time] = hours[time].length < room ? Arrays.copyOf(hours[time], room) : hours[time];
        }
        cells.reserve(room);
    }

    /** Starts the batch with rows of stored members. The caller fills in their {@link #ids}, hours and cells. */
    public void addByIds(int rows) {
        for (ValueColumn column : plainValues) {
            column.addNulls(rows);
        }
        for (Level level : cube.levels()) {
            if (level.unit() == null && ids[level.index()].length < rows) {
                ids[level.index()] = new int[2 * rows];
            }
        }
        for (int time : timeDimensions) {
            hours[time] = hours[time].length < rows ? new int[2 * rows] : hours[time];
        }
        rowsById = rows;
        size = rows;
    }

    public int[] ids(Level level) {
        return ids[level.index()];
    }

    int rowsById() {
        return rowsById;
    }

    /** Returns a copy without the rows before an hour of a time dimension. */
    public BatchColumns since(int dimension, int hour) {
        BatchColumns kept = new BatchColumns(cube);
        for (int row = 0; row < size; row++) {
            if (hours[dimension][row] >= hour) {
                if (resolved.isPresent()) {
                    kept.resolved.copyTags(resolved, row, kept.size);
                }
                kept.addCopy(this, row);
                kept.rowsById += row < rowsById ? 1 : 0;
            }
        }
        for (Level level : cube.levels()) {
            kept.ids[level.index()] = IntStream.range(0, level.unit() == null ? rowsById : 0)
                    .filter(row -> hours[dimension][row] >= hour)
                    .map(row -> ids(level)[row])
                    .toArray();
        }
        kept.resolved.copy(resolved);
        return kept;
    }

    /** Becomes other rows, but for the dropped ones and what they do. See {@link RequestedChanges#optional}. */
    public void copyWithout(BatchColumns source, BitSet dropped, BitSet optional) {
        int[] places = new int[source.size + 1];
        for (int row = 0; row < source.size; row++) {
            if (!dropped.get(row)) {
                if (source.resolved.isPresent()) {
                    resolved.copyTags(source.resolved, row, size);
                }
                addCopy(source, row);
            }
            places[row + 1] = size;
        }
        requested.copyWithout(source.requested, dropped, optional, places);
        resolved.copy(source.resolved);
        resolved.cancelRemovalsBy(source.resolved, dropped.stream().filter(row -> source.cells.count(row) < 0));
    }

    /** Adds a row of other rows of the same cube. */
    public void addCopy(BatchColumns source, int row) {
        setKeys(source, row);
        addKeys();
        cells.addCopy(source.cells, row, cube.measures());
    }

    /** Adds some consecutive rows of the same cube, at least one. */
    public void addRange(BatchColumns source, int from, int to) {
        for (int i = 0; i < plainValues.length; i++) {
            valueBytes += plainValues[i].addRange(source.plainValues[i], from, to);
        }
        for (int time : timeDimensions) {
            if (size + to - from > hours[time].length) {
                hours[time] = Arrays.copyOf(hours[time], 2 * (size + to - from));
            }
            System.arraycopy(source.hours[time], from, hours[time], size, to - from);
        }
        cells.addRange(source.cells, from, to);
        size += to - from;
    }

    /** Sets the next row's values and hours to those of a row of the same cube. */
    public void setKeys(BatchColumns source, int row) {
        for (int i = 0; i < plainValues.length; i++) {
            ValueColumn column = source.plainValues[i];
            plainValues[i].setEncoded(column.bytes(), column.start(row), column.end(row));
        }
        for (int time : timeDimensions) {
            setHour(time, source.hours[time][row]);
        }
    }

    public void discardKeys() {
        for (ValueColumn column : plainValues) {
            column.setNull();
        }
        Arrays.fill(pendingHours, UNSET);
    }

    public void clear() {
        for (ValueColumn column : plainValues) {
            column.clear();
        }
        Arrays.fill(pendingHours, UNSET);
        cells.clear();
        requested.clear();
        resolved.clear();
        rowsById = 0;
        size = 0;
        valueBytes = 0;
    }
}
