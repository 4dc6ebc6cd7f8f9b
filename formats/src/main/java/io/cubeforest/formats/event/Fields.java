package io.cubeforest.formats.event;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.Names;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The distinct fields that are read from each record. Names that differ in case, spaces or underscores are one. */
public final class Fields {
    /** Which row of a change is read. */
    private enum Row {
        INSERTED,
        NEW,
        OLD
    }

    private final List<Field> fields;
    private final List<FieldPath> paths;
    private final int each;
    private final boolean defersFaults;

    private final Row row;

    private Fields(List<Field> fields, List<FieldPath> paths, int each, boolean defersFaults, Row row) {
        this.row = row;
        this.fields = List.copyOf(fields);
        this.paths = List.copyOf(paths);
        this.each = each;
        this.defersFaults = defersFaults;
    }

    /**
     * Returns fields for a reader that gives a record to be shaped, and so {@link #defersFaults}.
     *
     * @param paths the ways to those of the fields that this reader is to find
     * @param each the position of the list whose elements are events, or -1
     */
    public static Fields toShape(List<Field> fields, List<FieldPath> paths, int each) {
        return new Fields(fields, paths, each, true, Row.INSERTED);
    }

    /** Returns the fields of a cube's levels, then of its measures, then of its attributes. */
    public static Fields of(Cube cube) {
        return of(Stream.of(
                        cube.levels().stream().map(Level::field),
                        cube.measures().stream().flatMap(measure -> measure.fields().stream()),
                        cube.attributes().stream().map(Attribute::field))
                .flatMap(mentions -> mentions)
                .toList());
    }

    /** Keeps the first mention of each field, which is optional only if every mention says so. */
    public static Fields of(List<Field> mentions) {
        Map<String, Field> distinct = new LinkedHashMap<>();
        for (Field mention : mentions) {
            distinct.merge(
                    Field.fold(mention.name()),
                    mention,
                    (first, next) -> new Field(first.name(), first.optional() && next.optional()));
        }
        List<Field> fields = List.copyOf(distinct.values());
        List<FieldPath> paths = IntStream.range(0, fields.size())
                .mapToObj(i -> new FieldPath(i, Field.fold(fields.get(i).name())))
                .toList();
        return new Fields(fields, paths, -1, false, Row.INSERTED);
    }

    /** Returns these fields for a reader that {@link #takesChanges}. */
    public Fields ofNewRow() {
        return new Fields(fields, paths, each, defersFaults, Row.NEW);
    }

    /** Returns these fields for a reader that finds a change's old row wherever they lead to its new one. */
    public Fields ofOldRow() {
        return new Fields(fields, paths, each, defersFaults, Row.OLD);
    }

    /** Tells whether a reader takes any change, and calls {@link FieldSink#changedRow} and {@link FieldSink#oldRow}. */
    public boolean takesChanges() {
        return row != Row.INSERTED;
    }

    public boolean readsOldRow() {
        return row == Row.OLD;
    }

    public int size() {
        return fields.size();
    }

    public Field get(int field) {
        return fields.get(field);
    }

    public List<Field> list() {
        return fields;
    }

    /** Returns the way to each field from the top of a record. */
    public List<FieldPath> paths() {
        return paths;
    }

    /**
     * Tells whether a fault in one field goes to {@link FieldSink#unreadable} or {@link FieldSink#undeclared}, and
     * reading goes on. The field may then turn out not to be needed.
     */
    public boolean defersFaults() {
        return defersFaults;
    }

    /** Returns the one of these ways that leads to the list of events, or null. A list on that way is entered. */
    public @Nullable FieldPath each(List<FieldPath> ways) {
        for (int i = 0; each >= 0 && i < ways.size(); i++) {
            if (ways.get(i).field() == each) {
                return ways.get(i);
            }
        }
        return null;
    }

    /** Returns the part of a field's name that a path has behind it. */
    public String nameBefore(FieldPath path) {
        String name = get(path.field()).name();
        int end = name.length();
        long namesLeft = path.hasArrived()
                ? 0
                : 1 + path.rest().chars().filter(c -> c == '.').count();
        for (; namesLeft > 0 && end > 0; namesLeft--) {
            end = Math.max(0, name.lastIndexOf('.', end - 1));
        }
        return name.substring(0, end);
    }

    /** Returns the error for something else in the place of the list of events. */
    public BadEventException notAList() {
        return bad(each, "it is not a list, as 'each' needs");
    }

    /** Returns the error for an element that is null, or a single value where fields are looked for. */
    public BadEventException badElement() {
        return bad(each, "an element has no fields");
    }

    /** Returns the position of the field with this name, or -1. */
    public int indexOf(String name) {
        String folded = Field.fold(name);
        for (FieldPath path : paths) {
            if (path.rest().equals(folded)) {
                return path.field();
            }
        }
        return -1;
    }

    /**
     * Returns each field's column in a header, or -1 for an optional field that it lacks.
     *
     * @param source what messages call the header
     * @throws BadEventException if a field that is not optional is missing, or two columns match one field
     */
    public int[] match(List<String> header, String source) {
        int[] columns = new int[size()];
        Arrays.fill(columns, -1);
        for (int column = 0; column < header.size(); column++) {
            int field = indexOf(header.get(column));
            if (field >= 0) {
                if (columns[field] >= 0) {
                    throw ambiguous(field, source, header.get(columns[field]), header.get(column));
                }
                columns[field] = column;
            }
        }
        for (int field = 0; field < columns.length; field++) {
            if (columns[field] < 0 && !get(field).optional()) {
                throw missing(field, source, header);
            }
        }
        return columns;
    }

    /** Returns the error for a field that is not among the names that {@code source} has. */
    public BadEventException missing(int field, String source, Collection<String> names) {
        String name = get(field).name();
        return new BadEventException("%s has no field '%s'; %s"
                .formatted(
                        source,
                        name,
                        Names.hint(name, names.stream().map(Fields::shorten).toList())));
    }

    /** Returns a sentence that names what a record has in place of a field. */
    public String nearest(int field, List<String> names) {
        String wanted = get(field).name();
        List<String> shown = names.stream().map(Fields::shorten).toList();
        String hint = shown.stream()
                .filter(name -> lastName(name).equals(lastName(wanted)))
                .findFirst()
                .map(name -> "did you mean '" + name + "'?")
                .orElseGet(() -> Names.hint(wanted, shown));
        return hint.endsWith("?") || hint.endsWith("...") ? hint : hint + ".";
    }

    private static String lastName(String path) {
        return Field.fold(path.substring(path.lastIndexOf('.') + 1));
    }

    /** Returns the error for a field that two names match. */
    public BadEventException ambiguous(int field, String source, String first, String second) {
        return new BadEventException("%s has both %s and %s, and either could be field '%s'"
                .formatted(source, quote(first), quote(second), get(field).name()));
    }

    /** Returns the error for a field's value. */
    public BadEventException bad(int field, String reason) {
        return new BadEventException("field '" + get(field).name() + "': " + reason);
    }

    void requireFinite(int field, double value) {
        if (!Double.isFinite(value)) {
            throw bad(field, value + " is not a number that can be counted");
        }
    }

    /** Quotes a value for a message, cut short if it is long. */
    public static String quote(String value) {
        return "'" + shorten(value) + "'";
    }

    private static String shorten(String value) {
        return value.length() <= 80 ? value : value.substring(0, value.offsetByCodePoints(78, -1)) + "...";
    }
}
