package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

/** A query checked against a source's cube: the roll-ups to ask for, and the terms to read from their groups. */
final class QueryPlan {
    private static final int COLUMNS_MAX = 1000;

    final Query query;
    final RollupSource source;
    final List<List<Level>> sets = new ArrayList<>();
    final List<Column> columns = new ArrayList<>();
    final List<Term> selected = new ArrayList<>();
    final List<SortKey> order = new ArrayList<>();
    final List<Level> aggregatedLevels;
    final HavingCompiler.Test having;
    final boolean dropsRepeats;
    final int stepsPerGroup;

    private final Cube cube;
    private final List<Level> grouped = new ArrayList<>();
    private final Filter filter;
    private final List<String> measures;

    QueryPlan(Query query, RollupSource source) {
        this.query = query;
        this.source = source;
        this.cube = source.cube();
        if (query.selections.size() > COLUMNS_MAX || query.orders.size() > COLUMNS_MAX) {
            throw new CubeforestException(
                    Kind.LIMIT, "a query is limited to " + COLUMNS_MAX + " columns and sort keys");
        }
        boolean listsLevels = query.groupingSets.isEmpty() && query.having == null && !selectsAggregate();
        addSets(listsLevels ? List.of(listedLevels()) : query.groupingSets);
        TermResolver terms = new TermResolver(cube, grouped);
        for (Query.Selection selection : query.selections) {
            Term term = terms.of(selection.expression());
            selected.add(term);
            columns.add(new Column(
                    name(selection), Objects.requireNonNullElse(term.type(), Column.Type.TEXT), term.scale()));
        }
        this.filter = query.where.equals(Condition.TRUE) ? query.filter : new WhereCompiler(source).of(query.where);
        this.having = query.having == null ? group -> Truth.TRUE : new HavingCompiler(source, terms).of(query.having);
        this.dropsRepeats = query.distinct
                && !(listsLevels && query.selections.stream().allMatch(s -> s.expression() instanceof LevelValue));
        addOrder(terms);
        this.measures = terms.measures();
        this.aggregatedLevels = terms.aggregatedLevels();
        this.stepsPerGroup = terms.count();
    }

    /** Returns the roll-ups in the order in which they are run. */
    List<Rollup> rollups() {
        List<Rollup> rollups = new ArrayList<>();
        for (List<Level> set : sets) {
            aggregatedLevels.forEach(level -> rollups.add(finerRollup(set, level)));
            rollups.add(rollup(set));
        }
        return rollups;
    }

    Rollup rollup(List<Level> set) {
        return new Rollup(filter, names(set), measures);
    }

    /** Returns the roll-up that splits a set's groups by one more level, which comes last unless the set has it. */
    Rollup finerRollup(List<Level> set, Level level) {
        List<String> levels = names(set);
        TermResolver.slot(levels, level.name());
        return new Rollup(filter, levels, List.of());
    }

    /** Returns for each grouped level its position in a set, or -1. */
    int[] slots(List<Level> set) {
        int[] slots = new int[grouped.size()];
        for (int i = 0; i < slots.length; i++) {
            slots[i] = set.indexOf(grouped.get(i));
        }
        return slots;
    }

    private static List<String> names(List<Level> levels) {
        List<String> names = new ArrayList<>();
        levels.forEach(level -> names.add(level.name()));
        return names;
    }

    private String name(Query.Selection selection) {
        if (selection.alias() != null) {
            return selection.alias();
        }
        return spelledAsInCube(selection.expression()).toString();
    }

    private Expression spelledAsInCube(Expression expression) {
        if (expression instanceof LevelValue value) {
            return new LevelValue(cube.level(value.level()).name());
        }
        if (expression instanceof Aggregate aggregate) {
            String name = aggregate.name();
            return new Aggregate(
                    aggregate.function(),
                    cube.findMeasure(name)
                            .map(Object::toString)
                            .orElseGet(() -> cube.level(name).name()));
        }
        if (expression instanceof Expression.Grouping grouping) {
            return new Expression.Grouping(
                    names(grouping.levels().stream().map(cube::level).toList()));
        }
        if (expression instanceof Arithmetic sum) {
            return new Arithmetic(spelledAsInCube(sum.left()), sum.operator(), spelledAsInCube(sum.right()));
        }
        return expression;
    }

    private void addSets(List<List<String>> named) {
        for (List<String> names : named) {
            List<Level> set = new ArrayList<>();
            for (String name : names) {
                Level level = TermResolver.level(cube, name, name);
                TermResolver.slot(set, level);
                TermResolver.slot(grouped, level);
            }
            sets.add(set);
        }
        if (sets.isEmpty()) {
            sets.add(List.of());
        }
    }

    private boolean selectsAggregate() {
        for (Expression leaf : selectedLeaves()) {
            if (leaf instanceof Aggregate || leaf instanceof Expression.EventCount) {
                return true;
            }
        }
        return false;
    }

    /** Returns the levels by which a SELECT DISTINCT without aggregates is in effect grouped. */
    private List<String> listedLevels() {
        List<String> levels = new ArrayList<>();
        for (Expression leaf : selectedLeaves()) {
            if (leaf instanceof LevelValue value) {
                levels.add(TermResolver.level(cube, value, value.level()).name());
            } else if (!(leaf instanceof Literal)) {
                throw new QueryException(Kind.INVALID, leaf, "GROUPING needs a GROUP BY");
            }
        }
        if (!query.distinct || levels.isEmpty()) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    query.selections.get(0).expression(),
                    "this asks for one row per event, and single events are not stored; select an aggregate, or use GROUP BY or SELECT DISTINCT on levels");
        }
        return levels;
    }

    private List<Expression> selectedLeaves() {
        List<Expression> leaves = new ArrayList<>();
        Deque<Expression> pending = new ArrayDeque<>();
        query.selections.forEach(selection -> pending.addLast(selection.expression()));
        while (!pending.isEmpty()) {
            Expression next = pending.pop();
            if (next instanceof Arithmetic arithmetic) {
                pending.push(arithmetic.right());
                pending.push(arithmetic.left());
            } else {
                leaves.add(next);
            }
        }
        return leaves;
    }

    private void addOrder(TermResolver terms) {
        List<Expression> shown = !query.distinct
                ? List.of()
                : query.selections.stream()
                        .map(selection -> spelledAsInCube(selection.expression()))
                        .toList();
        for (Query.Order key : query.orders) {
            order.add(new SortKey(terms.of(key.expression()), key.direction(), key.nulls()));
            if (query.distinct && !shown.contains(spelledAsInCube(key.expression()))) {
                throw new QueryException(
                        Kind.INVALID,
                        key.expression(),
                        "with DISTINCT, ORDER BY takes only selected columns, and %s is not one"
                                .formatted(key.expression()));
            }
        }
        if (query.distinct) {
            selected.forEach(term -> order.add(SortKey.ascending(term)));
            return;
        }
        for (int i = 0; i < grouped.size(); i++) {
            int position = i;
            if (sets.size() > 1) {
                order.add(SortKey.ascending(Term.integer(group -> group.leavesOut(position) ? 1L : 0L)));
            }
            order.add(SortKey.ascending(terms.value(position)));
        }
    }
}
