package io.cubeforest.internal.values;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that decoded values take. */
public final class HeapSizes {
    private HeapSizes() {}

    /** Estimates a row, with its entry in the collection that holds it. */
    public static long row(List<@Nullable Object> values) {
        long bytes = 80;
        for (int i = 0, size = values.size(); i < size; i++) {
            bytes += 4 + of(values.get(i));
        }
        return bytes;
    }

    public static long of(@Nullable Object value) {
        if (value instanceof String text) {
            return 40 + 2L * text.length();
        }
        if (value instanceof BigDecimal number) {
            return number.precision() < 19 ? 40 : 100 + number.precision() / 2;
        }
        return value == null ? 0 : 24;
    }
}
