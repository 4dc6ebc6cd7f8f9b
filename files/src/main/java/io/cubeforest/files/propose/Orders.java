package io.cubeforest.files.propose;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How rows make up orders.
 *
 * @param key the columns that tell an order; none if each row stands alone
 * @param once the amounts that are an order's, and must count once however many rows it has
 * @param fill the columns that only an order's first row has
 * @param doubtful amounts that may be an order's or a row's, with what shows it
 * @param unique a column that would tell orders, if it ever had a value twice
 */
record Orders(
        List<ColumnProfile> key,
        List<ColumnProfile> once,
        List<ColumnProfile> fill,
        Map<ColumnProfile, String> doubtful,
        @Nullable ColumnProfile unique) {
    static final Orders NONE = new Orders(List.of(), List.of(), List.of(), Map.of(), null);

    /** Returns how many columns this explains. */
    int weight() {
        return 2 * (once.size() + fill.size()) + doubtful.size();
    }
}
