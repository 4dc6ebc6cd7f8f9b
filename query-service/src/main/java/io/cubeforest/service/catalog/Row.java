package io.cubeforest.service.catalog;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A row of the catalog, of which only the columns that say something are given. */
final class Row {
    private final Map<String, @Nullable Object> values = new HashMap<>();

    @CanIgnoreReturnValue
    Row with(String column, @Nullable Object value) {
        values.put(column, value instanceof Integer whole ? Long.valueOf(whole) : value);
        return this;
    }

    @Nullable
    Object[] toArray(Relation table) {
        Map<String, @Nullable Object> unused = new HashMap<>(values);
        @Nullable Object[] row = new Object[table.columns().size()];
        for (int i = 0; i < row.length; i++) {
            Relation.Column column = table.columns().get(i);
            Object value = unused.remove(column.name());
            row[i] = value == null && column.notNull() ? zero(column) : value;
        }
        if (!unused.isEmpty()) {
            throw new IllegalStateException(table.name() + " has no " + unused.keySet());
        }
        return row;
    }

    private static Object zero(Relation.Column column) {
        return switch (column.type()) {
            case BOOL -> false;
            case FLOAT4 -> 0f;
            case CHAR, NAME, TEXT -> "";
            default -> column.type().isArray() ? List.of() : 0L;
        };
    }
}
