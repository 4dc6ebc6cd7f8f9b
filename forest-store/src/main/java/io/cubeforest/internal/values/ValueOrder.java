package io.cubeforest.internal.values;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The order of values, each a {@link String}, a {@link Long} or a {@link BigDecimal}. */
public final class ValueOrder {
    private ValueOrder() {}

    /** Compares two texts by code point, or two numbers by size. */
    public static int compare(Object left, Object right) {
        if (left instanceof String text) {
            return compareText(text, (String) right);
        }
        if (left instanceof Long a && right instanceof Long b) {
            return Long.compare(a, b);
        }
        return decimal(left).compareTo(decimal(right));
    }

    /** Compares as a sort key does. */
    public static int compare(@Nullable Object left, @Nullable Object right, boolean ascending, boolean nullsLast) {
        if (left == null || right == null) {
            int side = Boolean.compare(left == null, right == null);
            return nullsLast ? side : -side;
        }
        return ascending ? compare(left, right) : compare(right, left);
    }

    private static int compareText(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                // UTF-16 puts characters past U+FFFF before U+E000.
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    public static BigDecimal decimal(Object number) {
        return number instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf(((Number) number).longValue());
    }
}
