package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.RollupSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All of a query but its filter and its page, checked against a cube: the keys of its groups, and the terms to take from them.
 * Once made it does not change, so any thread may use it.
 */
final class Projection {
    private static final int COLUMNS_MAX = 1000;

    /** The keys of each grouping set. A list of events has one set, of all that it reads from an event. */
    final List<List<Expression>> sets = new ArrayList<>();

    /** The keys of all sets. */
    final List<Expression> keys = new ArrayList<>();

    final List<Column> columns;
    final Term.Reader[] readers;
    final List<SortKey> order = new ArrayList<>();
    final List<Scan.Order> eventOrder = new ArrayList<>();
    final TermResolver terms;

    /** The names of the totals. */
    final List<String> measures;

    final List<TermResolver.Split> splits;
    final List<Measure> inCurrency;
    final HavingCompiler.@Nullable Test having;
    final boolean listsEvents;
    final boolean dropsRepeats;
    final int stepsPerGroup;

    /** Whether the rows are all the groups, in ascending order of their values with nulls last. */
    final boolean isInGroupOrder;

    /** What {@link TermResolver#additive} says of the first sort key, if that is descending. */
    final OptionalInt rankedTotal;

    private final Cube cube;

    Projection(Query query, RollupSource source) {
        this.cube = source.cube();
        if (query.selections.size() > COLUMNS_MAX || query.orders.size() > COLUMNS_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT, "a query is limited to " + COLUMNS_MAX + " columns and sort keys");
        }
        boolean ungrouped = query.groupingSets.isEmpty() && query.having == null && !selectsAggregate(query);
        List<String> listed = ungrouped ? listedColumns(query) : List.of();
        this.listsEvents = ungrouped && (!query.distinct || listed.isEmpty());
        this.terms = listsEvents ? TermResolver.ofEvents(cube) : new TermResolver(cube, keys);
        if (listsEvents) {
            sets.add(keys);
        } else {
            addSets(ungrouped ? List.of(listed) : query.groupingSets);
        }
        List<Term> selected = new ArrayList<>();
        List<Term> values = new ArrayList<>();
        List<Column> named = new ArrayList<>();
        for (Query.Selection selection : query.selections) {
            Term term = term(selection.expression());
            values.add(term);
            selected.add(shown(term));
            named.add(new Column(
                    selection.alias() != null
                            ? selection.alias()
                            : ColumnNames.spelled(cube, selection.expression()).toString(),
                    Objects.requireNonNullElse(term.type(), Column.Type.TEXT),
                    term.scale()));
        }
        this.having = query.having == null ? null : new HavingCompiler(source, terms).of(query.having);
        this.dropsRepeats = query.distinct
                && !(ungrouped && query.selections.stream().allMatch(s -> s.expression() instanceof LevelValue));
        addOrder(query, values);
        this.splits = terms.splits();
        this.inCurrency = terms.inCurrency();
        this.stepsPerGroup = terms.count();
        this.columns = List.copyOf(named);
        this.readers = new Term.Reader[selected.size()];
        for (int i = 0; i < readers.length; i++) {
            readers[i] = selected.get(i).reader();
        }
        this.measures =
                terms.totals().stream().map(total -> total.value().toString()).collect(Collectors.toUnmodifiableList());
        this.isInGroupOrder = isInGroupOrder(query);
        Query.Order first = query.orders.isEmpty() ? null : query.orders.get(0);
        this.rankedTotal = first == null || listsEvents || first.direction() == Query.Direction.ASCENDING
                ? OptionalInt.empty()
                : terms.additive(first.expression());
    }

    private boolean isInGroupOrder(Query query) {
        if (listsEvents || sets.size() > 1 || query.distinct || query.having != null) {
            return false;
        }
        for (int i = 0; i < query.orders.size() && i < keys.size(); i++) {
            Query.Order key = query.orders.get(i);
            if (key.direction() != Query.Direction.ASCENDING
                    || key.nulls() != Query.Nulls.LAST
                    || !ColumnNames.spelled(cube, key.expression()).equals(keys.get(i))) {
                return false;
            }
        }
        return true;
    }

    /** Returns for each key of the query its position in a set, or -1. */
    int[] slots(List<Expression> set) {
        int[] slots = new int[keys.size()];
        for (int i = 0; i < slots.length; i++) {
            slots[i] = set.indexOf(keys.get(i));
        }
        return slots;
    }

    /** In a list of events, the scan computes each whole expression as a key. */
    private Term term(Expression expression) {
        Term term = terms.of(expression);
        if (!listsEvents) {
            return term;
        }
        int position = keyOf(expression);
        return term.reading(expression, group -> group.value(position));
    }

    private int keyOf(Expression expression) {
        return TermResolver.slot(keys, ColumnNames.spelled(cube, expression));
    }

    private Term shown(Term term) {
        return !term.isTimestamp()
                ? term
                : Term.text(group ->
                        term.read(group) instanceof Long micros ? Timestamps.format(micros, cube.timeZone()) : null);
    }

    private void addSets(List<List<String>> named) {
        for (List<String> names : named) {
            List<Expression> set = new ArrayList<>();
            for (String name : names) {
                Expression key = new LevelValue(ColumnNames.single(cube, name, name));
                TermResolver.slot(set, key);
                TermResolver.slot(keys, key);
            }
            sets.add(set);
        }
        if (sets.isEmpty()) {
            sets.add(List.of());
        }
    }

    private static boolean selectsAggregate(Query query) {
        for (Query.Selection selection : query.selections) {
            for (Expression leaf : ColumnNames.leaves(selection.expression())) {
                if (ColumnNames.isAggregate(leaf)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Returns the columns of a query without aggregates. With DISTINCT, it is in effect grouped by them. */
    private List<String> listedColumns(Query query) {
        List<String> names = new ArrayList<>();
        for (Query.Selection selection : query.selections) {
            for (Expression leaf : ColumnNames.leaves(selection.expression())) {
                if (leaf instanceof LevelValue value) {
                    names.add(ColumnNames.single(cube, value, value.level()));
                } else if (!(leaf instanceof Literal)) {
                    throw new QueryException(Kind.INVALID, leaf, "GROUPING needs a GROUP BY");
                }
            }
        }
        if (!cube.keepsEvents() && (!query.distinct || names.isEmpty())) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    query.selections.get(0).expression(),
                    "this asks for one row per event, and single events are not stored; select an aggregate, use GROUP BY or SELECT DISTINCT on levels, "
                            + ColumnNames.KEEP_EVENTS);
        }
        return names;
    }

    /** Ties are broken by all that a row shows or is grouped by, so that pages neither miss nor repeat a row. */
    private void addOrder(Query query, List<Term> values) {
        List<Expression> shown = !query.distinct
                ? List.of()
                : query.selections.stream()
                        .map(selection -> ColumnNames.spelled(cube, selection.expression()))
                        .toList();
        for (Query.Order key : query.orders) {
            addSortKey(key.expression(), new SortKey(term(key.expression()), key.direction(), key.nulls()));
            if (query.distinct && !shown.contains(ColumnNames.spelled(cube, key.expression()))) {
                throw new QueryException(
                        Kind.INVALID,
                        key.expression(),
                        "with DISTINCT, ORDER BY takes only selected columns, and %s is not one"
                                .formatted(key.expression()));
            }
        }
        if (query.distinct || listsEvents) {
            for (int i = 0; i < values.size(); i++) {
                addSortKey(query.selections.get(i).expression(), SortKey.ascending(values.get(i)));
            }
            return;
        }
        for (int i = 0; i < keys.size(); i++) {
            int position = i;
            if (sets.size() > 1) {
                order.add(SortKey.ascending(Term.integer(group -> group.leavesOut(position) ? 1L : 0L)));
            }
            order.add(SortKey.ascending(terms.value(position)));
        }
    }

    private void addSortKey(Expression expression, SortKey key) {
        order.add(key);
        if (listsEvents) {
            eventOrder.add(new Scan.Order(keyOf(expression), key.direction(), key.nulls()));
        }
    }
}
