package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values in a Kafka record's key, whatever its format.
 *
 * @param values by folded name; a key that is a single value has it under the empty name
 */
public record RecordKey(NavigableMap<String, @Nullable Object> values) {
    public static final RecordKey NONE = new RecordKey(Collections.emptyNavigableMap());

    /** Maxwell puts this before the name of each column. */
    private static final String MAXWELL_PREFIX = "pk.";

    /** Returns the whole key as one value. A key of one field is that field's value, so {@code {"id": 7}} is 7. */
    @Nullable
    Object whole() {
        if (values.size() <= 1) {
            return values.isEmpty() ? null : values.get(values.firstKey());
        }
        List<@Nullable Object> parts = new ArrayList<>();
        values.forEach((name, value) -> parts.addAll(value == null ? List.of() : List.of(name, value)));
        return CanonicalKey.of(parts);
    }

    /** Tells whether it has fields, and is not a single value. */
    public boolean hasNames() {
        return !values.isEmpty() && !values.containsKey("");
    }

    /** Tells whether the whole key, or else each of its values, is among the parts of a cube's key. */
    public boolean isAmong(List<String> parts) {
        Predicate<@Nullable Object> isPart = value -> value != null && parts.contains(CanonicalKey.of(List.of(value)));
        return (values.size() > 1 && values.values().stream().allMatch(isPart)) || isPart.test(whole());
    }

    @Nullable
    Object field(String folded) {
        return values.get(folded);
    }

    /** Returns the value of a column that a cube names by any path, such as {@code after.id}. */
    @Nullable
    Object column(String name) {
        String folded = Field.fold(name);
        String last = folded.substring(folded.lastIndexOf('.') + 1);
        return Stream.of(folded, last, MAXWELL_PREFIX + last)
                .map(values::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Returns the key if it is a single value with no name. */
    @Nullable
    Object single() {
        return values.get("");
    }

    /** Returns the key as it was before an update changed these columns. */
    RecordKey before(Map<String, Object> formerValues) {
        NavigableMap<String, @Nullable Object> former = new TreeMap<>(values);
        formerValues.forEach((column, value) -> former.replace(MAXWELL_PREFIX + column, value));
        return new RecordKey(former);
    }
}
