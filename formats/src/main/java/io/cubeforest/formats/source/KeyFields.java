package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds a cube's {@code source.key} in a row, or in the key of the row's Kafka record. */
final class KeyFields {
    private static final String KEY = "$key";

    private final List<String> names;
    private final boolean isTopic;
    private final List<Field> inRow;

    KeyFields(List<String> names, boolean isTopic) {
        this.names = names;
        this.isTopic = isTopic;
        this.inRow = names.stream()
                .filter(name -> !isInRecordKey(name))
                .map(name -> new Field(name, false))
                .toList();
    }

    /** Returns the fields that must be the first of a shaper's {@link EventShaper#recordValue}s. */
    List<Field> inRow() {
        return inRow;
    }

    private boolean isInRecordKey(String name) {
        return isTopic
                && name.regionMatches(true, 0, KEY, 0, KEY.length())
                && (name.length() == KEY.length() || name.charAt(KEY.length()) == '.');
    }

    /** Returns a row's key, or null if a part of it is null. */
    @Nullable
    String of(EventShaper row, Supplier<RecordKey> recordKey) {
        return CanonicalKey.of(values(row::recordValue, recordKey));
    }

    /**
     * Returns the key of an old row, or null. The Kafka key stands in for columns that the row lacks.
     *
     * @param isStub whether the row has made-up zeros, outside its primary key
     */
    @Nullable
    String ofOld(EventShaper row, BooleanSupplier isStub, Supplier<RecordKey> recordKey) {
        return CanonicalKey.of(values(
                field -> {
                    Object value = row.recordValue(field);
                    if (!OldRows.isBlank(value)) {
                        return value;
                    }
                    RecordKey key = recordKey.get();
                    Object named = key.column(inRow.get(field).name());
                    if (named != null) {
                        return named;
                    }
                    boolean isOnlyColumn = inRow.stream()
                                    .filter(column -> !column.name().startsWith("$"))
                                    .count()
                            == 1;
                    if (value == null) {
                        return isOnlyColumn ? key.single() : null;
                    }
                    return !key.hasNames() || !isStub.getAsBoolean() ? value : null;
                },
                recordKey));
    }

    private List<@Nullable Object> values(IntFunction<@Nullable Object> columns, Supplier<RecordKey> recordKey) {
        List<@Nullable Object> values = new ArrayList<>(names.size());
        int column = 0;
        for (String name : names) {
            if (!isInRecordKey(name)) {
                values.add(columns.apply(column++));
            } else if (name.length() == KEY.length()) {
                values.add(recordKey.get().whole());
            } else {
                values.add(recordKey.get().field(Field.fold(name.substring(KEY.length() + 1))));
            }
        }
        return values;
    }

    /** Returns the error for a row whose key is null. */
    BadEventException missing(EventShaper row) {
        for (int field = 0; field < inRow.size(); field++) {
            if (row.recordValue(field) == null) {
                List<String> instead = row.namesInstead(field);
                return new BadEventException("the key field '%s' has no value%s"
                        .formatted(
                                inRow.get(field).name(),
                                instead.isEmpty()
                                        ? ""
                                        : "; "
                                                + Fields.of(List.of(inRow.get(field)))
                                                        .nearest(0, instead)));
            }
        }
        return new BadEventException("the record has no Kafka key from which to read " + this);
    }

    @Override
    public String toString() {
        return "'" + String.join("', '", names) + "'";
    }
}
