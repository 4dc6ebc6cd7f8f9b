package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.rollup.RollupSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers recent projections. A dashboard asks for the same columns again and again under other filters, and checking them
 * would be a fifth of a point query's work. No result is kept. Any thread may use it.
 */
final class ProjectionCache {
    private static final int SLOTS = 256;
    private static final int TERMS_MAX = 64;

    /** Threads race to fill a slot, which is harmless as an entry does not change. */
    private static final @Nullable Entry[] ENTRIES = new Entry[SLOTS];

    private record Shape(
            Cube cube,
            List<Query.Selection> selections,
            boolean distinct,
            List<List<String>> groupingSets,
            List<Query.Order> orders) {}

    private record Entry(Shape shape, Projection projection) {}

    private ProjectionCache() {}

    static Projection of(Query query, RollupSource source) {
        if (!isPlain(query)) {
            return new Projection(query, source);
        }
        Shape shape = new Shape(source.cube(), query.selections, query.distinct, query.groupingSets, query.orders);
        int hash = shape.hashCode();
        int slot = (hash ^ hash >>> 16) & (SLOTS - 1);
        Entry entry = ENTRIES[slot];
        if (entry == null || !entry.shape.equals(shape)) {
            entry = new Entry(shape, new Projection(query, source));
            ENTRIES[slot] = entry;
        }
        return entry.projection;
    }

    /** Leaves out what could make an entry large: formulas, conditions, many sets and many columns. */
    private static boolean isPlain(Query query) {
        boolean plain = query.having == null
                && query.groupingSets.size() <= 1
                && (query.groupingSets.isEmpty() || query.groupingSets.get(0).size() <= TERMS_MAX)
                && query.selections.size() + query.orders.size() <= TERMS_MAX;
        for (int i = 0; plain && i < query.selections.size(); i++) {
            plain = isPlain(query.selections.get(i).expression());
        }
        for (int i = 0; plain && i < query.orders.size(); i++) {
            plain = isPlain(query.orders.get(i).expression());
        }
        return plain;
    }

    private static boolean isPlain(Expression expression) {
        return expression instanceof Expression.Aggregate
                || expression instanceof Expression.EventCount
                || expression instanceof Expression.LevelValue;
    }
}
