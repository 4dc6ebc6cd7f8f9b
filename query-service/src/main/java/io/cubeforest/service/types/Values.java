package io.cubeforest.service.types;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Order and equality of values of one type. Text is ordered by code point, as in the collation C. */
public final class Values {
    private Values() {}

    /** Compares two values of one type. Null is the greatest. */
    @SuppressWarnings("unchecked")
    public static int compare(@Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            return Boolean.compare(left == null, right == null);
        }
        if (left instanceof String text) {
            return compareText(text, (String) right);
        }
        if (left instanceof Double || left instanceof Float) {
            // Adding zero makes the two zeros equal.
            return Double.compare(((Number) left).doubleValue() + 0.0, ((Number) right).doubleValue() + 0.0);
        }
        if (left instanceof List<?> elements) {
            return Arrays.compare(elements.toArray(), ((List<?>) right).toArray(), Values::compare);
        }
        return ((Comparable<Object>) left).compareTo(right);
    }

    /** Returns an object that equals another value's just when SQL finds the values equal, as with 1.0 and 1.00. */
    public static @Nullable Object key(@Nullable Object value) {
        if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros();
        }
        if (value instanceof Double || value instanceof Float) {
            return ((Number) value).doubleValue() + 0.0;
        }
        if (value instanceof List<?> elements) {
            return elements.stream().map(Values::key).toList();
        }
        return value instanceof Interval interval ? interval.span() : value;
    }

    private static int compareText(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }
}
