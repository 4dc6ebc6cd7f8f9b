package io.cubeforest.formats.source;

import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A value in a condition. Fields have no declared types, and a CSV file has only text, so what a value is compared with
 * decides how it is read.
 *
 * @param field the name of the field that it comes from, or empty
 * @param values gives null, text, a {@link BigDecimal}, a {@link Boolean} or a time, from the fields by position
 */
record Operand(ValueType type, String field, Function<IntFunction<@Nullable Object>, @Nullable Object> values) {
    @Nullable
    Object of(IntFunction<@Nullable Object> fields) {
        return values.apply(fields);
    }
}
