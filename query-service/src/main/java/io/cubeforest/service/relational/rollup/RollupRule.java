package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.apply;

import static io.cubeforest.service.relational.rollup.Arithmetic.none;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Rewrites the relations that read the cube's events, so that they ask the store for as little as they can. */
public final class RollupRule {
    /** The aggregates whose result depends on the order of their rows. */
    private static final Set<String> ORDERED = Set.of("string_agg", "array_agg");

    private final Planning planning;
    private final Algebra algebra;

    public RollupRule(Planning planning) {
        this.planning = planning;
        this.algebra = planning.algebra();
    }

    /** Returns a relation with the same rows, in which only the needed columns have values, or null if it reads no events. */
    public @Nullable RelNode apply(RelNode relation, ImmutableBitSet needed) {
        if (relation instanceof Aggregate aggregate && Pushdown.reachesEvents(aggregate.getInput())) {
            List<RexNode> columns = Algebra.expressions(aggregate);
            return columns.stream().anyMatch(RollupRule::isOrdered) && sortsEvents(aggregate.getInput())
                    ? null
                    : Assumptions.plan(
                            assumptions -> rollUp(aggregate, columns, needed, new Pushdown(planning, assumptions)));
        }
        RelNode input = relation instanceof Filter filter ? filter.getInput() : relation;
        if (input instanceof CubeScan scan) {
            List<RexNode> conditions =
                    relation instanceof Filter filter ? Terms.conjuncts(filter.getCondition()) : List.of();
            List<RexNode> wanted = Terms.columns(scan);
            wanted.replaceAll(column -> needed.contains(Terms.columnsRead(column)) ? column : none(Terms.type(column)));
            return Assumptions.plan(
                    assumptions -> new ScanReduction(scan, planning, assumptions).read(conditions, wanted, true));
        }
        return null;
    }

    private static boolean isOrdered(RexNode column) {
        return Terms.operation(column) instanceof Operation.Aggregation call
                && call.order().isEmpty()
                && ORDERED.contains(call.function().signature().name());
    }

    private static boolean sortsEvents(RelNode relation) {
        return Pushdown.reachesEvents(relation)
                && (Pushdown.isPlainSort(relation)
                        || relation.getInputs().stream().anyMatch(RollupRule::sortsEvents));
    }

    private RelNode rollUp(Aggregate aggregate, List<RexNode> columns, ImmutableBitSet needed, Pushdown pushdown) {
        List<RexNode> keys = columns.subList(0, aggregate.getGroupCount());
        Function<List<RexNode>, RelNode> reduce = wanted -> pushdown.reduce(aggregate.getInput(), List.of(), wanted);
        Map<Integer, Combination> calls = new LinkedHashMap<>();
        needed.except(ImmutableBitSet.range(keys.size())).forEachInt(i -> calls.put(i, Combination.of(columns.get(i))));

        // The reads are put under each other. Each has the keys, its own columns, and nulls for those of the others.
        List<RexNode> results = new ArrayList<>();
        columns.forEach(column ->
                results.add(results.size() < keys.size() ? key(results.size(), column) : none(Terms.type(column))));
        List<List<RexNode>> owned = new ArrayList<>();
        int width = keys.size();
        for (List<Integer> together : shareReads(keys, calls, reduce)) {
            List<RexNode> own = new ArrayList<>();
            for (int position : together) {
                Combination call = requireNonNull(calls.get(position));
                List<RexNode> held = new ArrayList<>();
                for (RexNode value : call.wanted()) {
                    held.add(Terms.column(width + Terms.register(own, value), Terms.type(value)));
                }
                results.set(position, call.finish().apply(held));
            }
            owned.add(own);
            width += own.size();
        }
        List<RelNode> reads = new ArrayList<>();
        for (int read = 0; read < owned.size(); read++) {
            List<RexNode> wanted = new ArrayList<>(keys);
            for (int other = 0; other < owned.size(); other++) {
                for (RexNode value : owned.get(other)) {
                    wanted.add(other == read ? value : none(Terms.type(value)));
                }
            }
            reads.add(reduce.apply(wanted));
        }
        RelNode groups = algebra.unionAll(reads);
        boolean whole =
                calls.values().stream().allMatch(Combination::isOfTotals) && hasWholeGroups(groups, keys.size());
        return whole ? finishEach(groups, results) : combine(groups, keys.size(), results);
    }

    private static RexNode key(int position, RexNode column) {
        return Terms.column(position, Terms.type(column));
    }

    /**
     * Lets calls share a read only if one of them needs all the keys that the others do. Two distinct counts in one read
     * would cross their levels, in a far larger node or in none.
     */
    private static Collection<List<Integer>> shareReads(
            List<RexNode> keys, Map<Integer, Combination> calls, Function<List<RexNode>, RelNode> reduce) {
        if (calls.size() < 2) {
            return List.of(List.copyOf(calls.keySet()));
        }
        Map<Integer, ImmutableBitSet> needs = new LinkedHashMap<>();
        calls.forEach((position, call) -> needs.put(
                position, keysRead(reduce.apply(ImmutableList.copyOf(Iterables.concat(keys, call.wanted()))))));
        Map<ImmutableBitSet, List<Integer>> reads = new LinkedHashMap<>();
        needs.forEach((position, own) -> {
            ImmutableBitSet widest = needs.values().stream()
                    .filter(other -> other.contains(own))
                    .max(Comparator.comparingInt(ImmutableBitSet::cardinality))
                    .orElseThrow();
            reads.computeIfAbsent(widest, first -> new ArrayList<>()).add(position);
        });
        return reads.values();
    }

    private static ImmutableBitSet keysRead(RelNode relation) {
        return relation instanceof CubeRead read
                ? read.request().keys()
                : ImmutableBitSet.union(
                        relation.getInputs().stream().map(RollupRule::keysRead).toList());
    }

    /** Tells whether the store's groups are the aggregate's own, which then need no hash table. */
    private static boolean hasWholeGroups(RelNode groups, int keys) {
        if (keys == 0 || !(groups instanceof Project project)) {
            return false;
        }
        RelNode input = project.getInput() instanceof Filter filter ? filter.getInput() : project.getInput();
        // A range of instants is read in two parts, which may share groups.
        if (!(input instanceof CubeRead read)
                || read.request().where().stream().anyMatch(RollupRule::comparesInstants)) {
            return false;
        }
        List<RexNode> grouped = project.getProjects().subList(0, keys).stream()
                .map(Formulas::withoutWidening)
                .toList();
        List<RexNode> columns = read.request().columns();
        return IntStream.range(0, columns.size())
                .allMatch(i -> !(columns.get(i) instanceof RexInputRef) || grouped.contains(key(i, columns.get(i))));
    }

    private static boolean comparesInstants(Restriction restriction) {
        return restriction instanceof Restriction.Junction junction
                ? junction.operands().stream().anyMatch(RollupRule::comparesInstants)
                : restriction instanceof Restriction.Compare compare
                        && Terms.type(compare.left()) == SqlType.TIMESTAMPTZ;
    }

    private RelNode finishEach(RelNode groups, List<RexNode> results) {
        results.replaceAll(result -> Terms.replace(
                result,
                part -> Terms.operation(part) instanceof Operation.Aggregation
                        ? Terms.operands(part).get(0)
                        : null));
        return algebra.project(groups, results);
    }

    private RelNode combine(RelNode groups, int keys, List<RexNode> results) {
        List<RexNode> calls = new ArrayList<>();
        results.replaceAll(result -> Terms.replace(
                result,
                part -> Terms.operation(part) instanceof Operation.Aggregation
                        ? key(keys + Terms.register(calls, part), part)
                        : null));
        return algebra.project(algebra.aggregate(groups, Terms.columns(groups).subList(0, keys), calls), results);
    }
}
