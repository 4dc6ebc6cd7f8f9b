package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.table.SeenKeys;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Applies a cube's {@code once} and {@code unique} across the rows of all files that are read together, in any order. */
final class RepeatedRows {
    interface Meaning {
        String of(int field, Object written);
    }

    private static final int UNIQUE = -1;

    /** Less a field's position, the kind of a group's entry that tells which key's row counts that field. */
    private static final int COUNTED_BY = -2;

    private final Fields fields;
    private final int[] group;
    private final int[] once;
    private final int[] unique;
    private SeenKeys seen = new SeenKeys();

    RepeatedRows(Cube cube) {
        this.fields = Fields.of(cube);
        this.group = positions(cube.source().group());
        this.once = positions(group.length == 0 ? List.of() : cube.source().once());
        this.unique = positions(cube.source().unique());
    }

    private int[] positions(List<String> names) {
        return names.stream().mapToInt(fields::indexOf).toArray();
    }

    /** Starts again from the first row. */
    void clear() {
        seen = new SeenKeys();
    }

    /**
     * Takes from a row the values that its group has counted already.
     *
     * @param rowKey the row's {@code source.key}, if the cube has one; a later version takes over what the earlier counted
     * @throws BadEventException if the row shows that the cube is wrong about what repeats
     */
    void apply(@Nullable Object[] row, @Nullable String rowKey, Meaning meaning) {
        if (unique.length > 0
                && row[unique[0]] != null
                && seen.put(UNIQUE, key(unique, row, meaning), 1) != SeenKeys.NEW) {
            throw new BadEventException(
                    ("%s is in an earlier row too, and the cube says that it is 'unique'. If such rows repeat an order's total, "
                                    + "name it under 'group' and 'once'; if each has its own amounts, remove 'unique'")
                            .formatted(named(unique[0], row)));
        }
        if (once.length == 0 || row[group[0]] == null) {
            return;
        }
        List<String> key = key(group, row, meaning);
        for (int field : once) {
            Object written = row[field];
            if (written == null) {
                continue;
            }
            int hash = meaning.of(field, written).hashCode();
            int value = hash == SeenKeys.NEW ? ~hash : hash;
            int before = seen.put(field, key, value);
            if (before != SeenKeys.NEW && before != value) {
                throw new BadEventException(
                        "column '%s': %s differs from an earlier row of %s; if each row has its own, remove it from the cube's 'once'"
                                .formatted(
                                        fields.get(field).name(),
                                        Fields.quote(Row.text(written)),
                                        named(group[0], row)));
            }
            int version = rowKey == null ? 0 : rowKey.hashCode() << 1 | 1;
            boolean replacesFirst = rowKey != null && seen.put(COUNTED_BY - field, key, version) == version;
            row[field] = before == SeenKeys.NEW || replacesFirst ? written : null;
        }
    }

    private static List<String> key(int[] fields, @Nullable Object[] row, Meaning meaning) {
        List<String> key = new ArrayList<>(fields.length);
        for (int field : fields) {
            Object written = row[field];
            key.add(written == null ? "" : meaning.of(field, written));
        }
        return key;
    }

    private String named(int field, @Nullable Object[] row) {
        return fields.get(field).name() + " " + Fields.quote(Row.text(Objects.requireNonNull(row[field])));
    }
}
