package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.RollupSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A question whose answer is what SQL gives on the flat table of events. It is immutable and names levels and
 * measures, so it can be run on any snapshot from any thread.
 *
 * <pre>{@code
 * Result topCities = Query.builder()
 *         .select(Expression.level("city"))
 *         .select(Expression.sum("amount"), "total")
 *         .where(Filter.equal("year", 2024))
 *         .groupBy("city")
 *         .orderBy(Expression.sum("amount"), Query.Direction.DESCENDING)
 *         .limit(10)
 *         .build()
 *         .run(snapshot);
 * }</pre>
 *
 * <p>Ties, and unordered results of up to {@link #NATURAL_ORDER_ROWS_MAX} rows, come in <em>natural order</em>: by
 * the grouped levels, with nulls last and each subtotal after its parts.
 *
 * <p>If the cube keeps its events, any column can be filtered, grouped and aggregated, and a query without aggregates
 * lists single events, whose natural order is by the selected columns. What the forest cannot answer is then a {@link Scan}.
 */
public final class Query {
    /** The most grouping sets in a query. */
    public static final int GROUPING_SETS_MAX = 256;

    /** The most rows that are put in order unasked. Larger results stream as they are found. */
    public static final int NATURAL_ORDER_ROWS_MAX = 10_000;

    /** Which end comes first. */
    public enum Direction {
        ASCENDING,
        DESCENDING
    }

    /** Where nulls go, in either direction. */
    public enum Nulls {
        FIRST,
        LAST
    }

    record Selection(Expression expression, @Nullable String alias) {}

    record Order(Expression expression, Direction direction, Nulls nulls) {}

    static final long NO_LIMIT = Long.MAX_VALUE;

    final List<Selection> selections;
    final boolean distinct;
    final Filter filter;
    final Condition where;
    final List<List<String>> groupingSets;
    final @Nullable Condition having;
    final List<Order> orders;
    final long offset;
    final long limit;

    private Query(Builder builder) {
        this.selections = List.copyOf(builder.selections);
        this.distinct = builder.distinct;
        this.filter = builder.filter;
        this.where = builder.where;
        this.groupingSets = builder.groupingSets;
        this.having = builder.having;
        this.orders = List.copyOf(builder.orders);
        this.offset = builder.offset;
        this.limit = builder.limit;
    }

    /** Returns the position after the last row of the page. */
    long end() {
        return offset + Math.min(limit, NO_LIMIT - offset);
    }

    /** A small page is always cut from the natural order, so that paging misses and repeats nothing. */
    boolean mayStream() {
        return orders.isEmpty() && limit > NATURAL_ORDER_ROWS_MAX;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Returns the whole result, which has to fit {@link Budget#DEFAULT}. */
    public Result run(RollupSource source) {
        return new Evaluator(new QueryPlan(this, source), Budget.DEFAULT).collect();
    }

    /**
     * Streams the result. Roll-ups may take the budget's memory, and rows that wait to be sorted or told apart may
     * take as much again; past that the query fails with {@link CubeforestException.Kind#LIMIT}.
     */
    public void run(RollupSource source, Budget budget, RowSink sink) {
        new Evaluator(new QueryPlan(this, source), budget).run(sink);
    }

    /** Returns one row for each path that the query would read, with its compatibility and estimated cost. */
    public Result explain(RollupSource source, Budget budget) {
        return Explanation.estimate(new QueryPlan(this, source), new BudgetTracker(budget));
    }

    /** Runs the query, and returns {@link #explain} with what each roll-up really read. */
    public Result analyze(RollupSource source, Budget budget) {
        QueryPlan plan = new QueryPlan(this, source);
        return Explanation.measured(plan, new BudgetTracker(budget), new Evaluator(plan, budget).measure());
    }

    /** Gathers the clauses of a query. Names are checked when it is run. */
    public static final class Builder {
        private final List<Selection> selections = new ArrayList<>();
        private final List<Order> orders = new ArrayList<>();
        private boolean distinct;
        private Filter filter = Filter.ALL;
        private Condition where = Condition.TRUE;
        private List<List<String>> groupingSets = List.of();
        private @Nullable Condition having;
        private long offset;
        private long limit = NO_LIMIT;

        private Builder() {}

        /** Adds a column named after its expression. */
        public Builder select(Expression expression) {
            return select(expression, null);
        }

        /** Adds a column. */
        public Builder select(Expression expression, @Nullable String alias) {
            selections.add(new Selection(expression, alias));
            return this;
        }

        /** Drops repeated rows. With no aggregate and no grouping, it lists the combinations of levels that occur. */
        public Builder distinct() {
            distinct = true;
            return this;
        }

        /** Sets the events to count. */
        public Builder where(Filter events) {
            filter = events;
            where = Condition.TRUE;
            return this;
        }

        /** Sets the events to count, by a condition. Unless the cube keeps its events, it compares levels with literals. */
        public Builder where(Condition events) {
            filter = Filter.ALL;
            where = events;
            return this;
        }

        public Builder groupBy(String... levels) {
            return groupingSets(List.of(List.of(levels)));
        }

        /** Groups by each set of levels in turn. */
        public Builder groupingSets(List<List<String>> sets) {
            if (sets.size() > GROUPING_SETS_MAX) {
                throw new CubeforestException(
                        CubeforestException.Kind.LIMIT,
                        "%d grouping sets are over the limit of %d".formatted(sets.size(), GROUPING_SETS_MAX));
            }
            groupingSets = sets.stream().map(List::copyOf).toList();
            return this;
        }

        /** Sets the groups to keep. */
        public Builder having(Condition groups) {
            having = groups;
            return this;
        }

        /** Adds a sort key, with nulls last. */
        public Builder orderBy(Expression key, Direction direction) {
            return orderBy(key, direction, Nulls.LAST);
        }

        /** Adds a sort key. */
        public Builder orderBy(Expression key, Direction direction, Nulls nulls) {
            orders.add(new Order(key, direction, nulls));
            return this;
        }

        public Builder offset(long rows) {
            offset = notNegative("OFFSET", rows);
            return this;
        }

        public Builder limit(long rows) {
            limit = notNegative("LIMIT", rows);
            return this;
        }

        public Query build() {
            if (selections.isEmpty()) {
                throw CubeforestException.invalid("a query must select at least one column");
            }
            return new Query(this);
        }

        private static long notNegative(String clause, long rows) {
            if (rows < 0) {
                throw CubeforestException.invalid(clause + " cannot be negative, but is " + rows);
            }
            return rows;
        }
    }
}
