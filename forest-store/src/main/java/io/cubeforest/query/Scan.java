package io.cubeforest.query;

import io.cubeforest.rollup.Filter;
import java.util.List;

/**
 * What a {@link Query} asks of a {@link ScanSource} when no roll-up will do: either groups of events or single events.
 * Its expressions are computed for each event, from columns, literals and arithmetic.
 *
 * <p>A key's value in the {@link Groups} is text for a text column, a {@link Long} for an integer or timestamp column,
 * and otherwise a {@link java.math.BigDecimal}, whose scale depends only on the expression. A timestamp, in the condition
 * too, is its microseconds since 1970.
 */
public final class Scan {
    /**
     * A number to add up for each group.
     *
     * @param extremes whether its least and greatest are wanted too
     */
    public record Total(Expression value, boolean extremes) {}

    /** Orders events by the key at a position. */
    public record Order(int key, Query.Direction direction, Query.Nulls nulls) {}

    private final Condition where;
    private final List<Expression> keys;
    private final List<Total> totals;
    private final boolean listsEvents;
    private final List<Order> order;
    private final long limit;

    private Scan(
            Condition where,
            List<Expression> keys,
            List<Total> totals,
            boolean listsEvents,
            List<Order> order,
            long limit) {
        this.where = where;
        this.keys = List.copyOf(keys);
        this.totals = List.copyOf(totals);
        this.listsEvents = listsEvents;
        this.order = List.copyOf(order);
        this.limit = limit;
    }

    /** Asks for a group for each combination of the keys' values, whose measures are the totals. */
    public static Scan ofGroups(Condition where, List<Expression> keys, List<Total> totals) {
        return new Scan(where, keys, totals, false, List.of(), Long.MAX_VALUE);
    }

    /**
     * Asks for each event as a group of its own. The answer has at least the first {@code limit} in this order, or any
     * that many if the order is empty. It may have more, and it is not sorted.
     */
    public static Scan ofEvents(Condition where, List<Expression> keys, List<Order> order, long limit) {
        return new Scan(where, keys, List.of(), true, order, limit);
    }

    /** Returns this scan of only the events that also pass a filter. */
    public Scan within(Filter filter) {
        return new Scan(
                new Condition.And(List.of(EventFilter.asCondition(filter, 0), where)),
                keys,
                totals,
                listsEvents,
                order,
                limit);
    }

    public Condition where() {
        return where;
    }

    public List<Expression> keys() {
        return keys;
    }

    public List<Total> totals() {
        return totals;
    }

    public boolean listsEvents() {
        return listsEvents;
    }

    public List<Order> order() {
        return order;
    }

    public long limit() {
        return limit;
    }
}
