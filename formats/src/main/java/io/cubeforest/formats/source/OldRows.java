package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.Fields;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells a real old row from a stub. Unless a PostgreSQL table has {@code REPLICA IDENTITY FULL}, a delete has only the
 * primary key, and Debezium fills the other columns with null, zero, empty text or their defaults.
 */
final class OldRows {
    /** The fields by which an envelope says which table it is about. */
    private static final Pattern TABLE =
            Pattern.compile("(payload\\.)?source\\.(table|collection|schema|db|name)|\\$topic");

    private static final Set<String> MAXWELL_TABLE = Set.of("table", "database");

    /** The fields that are another for each change, although the row is the same. */
    private static final Pattern OF_THE_CHANGE =
            Pattern.compile("\\$timestamp|\\$partition|\\$header\\..+|(payload\\.)?(source\\.)?ts[mun]s");

    private static final Pattern BLANK = Pattern.compile("|false|0(\\.0+)?|1970-01-01(T00:00(:00(\\.0+)?)?Z?)?");

    private final Set<String> times;

    /** Takes the folded names of the fields that the cube reads as times. */
    OldRows(Set<String> times) {
        this.times = times;
    }

    /** Refuses a cube that would subtract another event than it added. */
    static void requireSubtractable(Fields fields) {
        for (Field field : fields.list()) {
            if (OF_THE_CHANGE.matcher(Field.fold(field.name())).matches()) {
                throw CubeforestException.invalid(
                        ("'%s' belongs to a change and not to its row, so an old row cannot be subtracted by it; "
                                        + "give the cube a 'source.key', or read a column of the row, such as after.%s")
                                .formatted(field.name(), field.name().startsWith("ts") ? field.name() : "sold_at"));
            }
        }
    }

    static boolean namesTable(Field field, Change change) {
        String folded = Field.fold(field.name());
        return TABLE.matcher(folded).matches() || (change.listsChangedColumns() && MAXWELL_TABLE.contains(folded));
    }

    /** Tells whether a row's time is the epoch itself, or all its columns outside the primary key are blank. */
    boolean isStub(EventShaper row, Change change, Supplier<RecordKey> recordKey) {
        if (!change.feed().equals(Change.DEBEZIUM) || row.isShaped()) {
            return false;
        }
        if (!row.allValues((field, value) -> value == null || !isBlank(value) || value.equals("") || !isTime(field))) {
            return true;
        }
        boolean[] hasBlank = {false};
        return row.record().events() == 0
                && row.allValues((field, value) -> {
                    hasBlank[0] |= isBlank(value);
                    return isBlank(value)
                            || field.name().startsWith("$")
                            || namesTable(field, change)
                            || isInPrimaryKey(field, recordKey.get());
                })
                && hasBlank[0];
    }

    private boolean isTime(Field field) {
        return times.contains(Field.fold(field.name()));
    }

    private static boolean isInPrimaryKey(Field field, RecordKey key) {
        return key.hasNames()
                ? key.column(field.name()) != null
                : Field.fold(field.name()).matches("(.+\\.)?id");
    }

    static boolean isBlank(@Nullable Object value) {
        if (value instanceof BigDecimal number) {
            return number.signum() == 0;
        }
        if (value instanceof String text) {
            return BLANK.matcher(text).matches();
        }
        return value == null
                || value.equals(Instant.EPOCH)
                || value.equals(LocalDate.EPOCH)
                || value.equals(LocalDate.EPOCH.atStartOfDay());
    }
}
