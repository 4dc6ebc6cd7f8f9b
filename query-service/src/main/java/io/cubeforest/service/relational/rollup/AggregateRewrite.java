package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.isZero;
import static io.cubeforest.service.relational.rollup.Arithmetic.none;
import static io.cubeforest.service.relational.rollup.Arithmetic.not;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Turns one aggregate over events into one over their groups. If its calls need several reads, those are put under each
 * other: each has the keys, its own columns, and nulls for those of the others.
 */
final class AggregateRewrite {
    private final Algebra algebra;
    private final Pushdown pushdown;
    private final RelNode events;
    private final List<RexNode> columns;
    private final List<RexNode> keys;

    AggregateRewrite(Aggregate aggregate, Planning planning, Assumptions assumptions) {
        this.algebra = planning.algebra();
        this.pushdown = new Pushdown(planning, assumptions);
        this.events = aggregate.getInput();
        this.columns = Algebra.expressions(aggregate);
        this.keys = columns.subList(0, aggregate.getGroupCount());
    }

    RelNode rewrite(ImmutableBitSet needed) {
        Map<Integer, Combination> calls = new LinkedHashMap<>();
        needed.except(ImmutableBitSet.range(keys.size())).forEachInt(i -> calls.put(i, Combination.of(columns.get(i))));
        List<List<Integer>> shares = shareReads(calls);
        List<List<RexNode>> wanted = shares.stream()
                .map(share -> share.stream()
                        .flatMap(position -> requireNonNull(calls.get(position)).wanted().stream())
                        .distinct()
                        .toList())
                .toList();
        List<RexNode> results = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            results.add(i < keys.size() ? column(i, columns.get(i)) : none(Terms.type(columns.get(i))));
        }
        List<RelNode> reads = new ArrayList<>();
        int first = keys.size();
        for (int share = 0; share < shares.size(); share++) {
            RelNode read = read(wanted, share);
            for (int position : shares.get(share)) {
                Combination call = requireNonNull(calls.get(position));
                List<RexNode> held = new ArrayList<>();
                for (RexNode value : call.wanted()) {
                    held.add(column(first + wanted.get(share).indexOf(value), value));
                }
                results.set(position, replaceCalls(call.finish().apply(held), part -> withoutDistinct(part, read)));
            }
            reads.add(read);
            first += wanted.get(share).size();
        }
        boolean needsNoTable = !keys.isEmpty()
                && reads.size() == 1
                && calls.values().stream().allMatch(Combination::isOfTotals)
                && isUnique(reads.get(0), ImmutableBitSet.range(keys.size()));
        return needsNoTable ? finishEach(reads.get(0), results) : combine(algebra.unionAll(reads), results);
    }

    private RelNode read(List<List<RexNode>> wanted, int own) {
        List<RexNode> all = new ArrayList<>();
        for (int share = 0; share < wanted.size(); share++) {
            for (RexNode value : wanted.get(share)) {
                all.add(share == own ? value : none(Terms.type(value)));
            }
        }
        return reduce(all);
    }

    private RelNode reduce(List<RexNode> wanted) {
        return pushdown.reduce(events, List.of(), ImmutableList.copyOf(Iterables.concat(keys, wanted)));
    }

    /**
     * Lets calls share a read only if one of them needs all the keys that the others do. Two distinct counts in one read
     * would cross their levels, in a far larger node or in none.
     */
    private List<List<Integer>> shareReads(Map<Integer, Combination> calls) {
        if (calls.size() < 2) {
            return List.of(List.copyOf(calls.keySet()));
        }
        Map<Integer, ImmutableBitSet> needs = new LinkedHashMap<>();
        calls.forEach((position, call) -> needs.put(position, keysRead(algebra.trial(() -> reduce(call.wanted())))));
        List<ImmutableBitSet> widestFirst = needs.values().stream()
                .distinct()
                .sorted(Comparator.comparingInt(ImmutableBitSet::cardinality).reversed())
                .toList();
        Map<ImmutableBitSet, List<Integer>> shares = new LinkedHashMap<>();
        needs.forEach((position, own) -> shares.computeIfAbsent(
                        widestFirst.stream()
                                .filter(wide -> wide.contains(own))
                                .findFirst()
                                .orElseThrow(),
                        wide -> new ArrayList<>())
                .add(position));
        return List.copyOf(shares.values());
    }

    private static ImmutableBitSet keysRead(RelNode relation) {
        return relation instanceof CubeRead read
                ? read.request().keys()
                : ImmutableBitSet.union(relation.getInputs().stream()
                        .map(AggregateRewrite::keysRead)
                        .toList());
    }

    /** Where the store gives each pair of a group and a value once, counting the values needs no set of them. */
    private RexNode withoutDistinct(RexNode call, RelNode read) {
        Operation.Aggregation aggregation = (Operation.Aggregation) requireNonNull(Terms.operation(call));
        List<RexNode> operands = Terms.operands(call);
        if (!aggregation.distinct()
                || !aggregation.function().signature().name().equals("count")
                || !isUnique(read, Terms.columnsRead(operands.get(0)).union(ImmutableBitSet.range(keys.size())))) {
            return call;
        }
        RexNode events = operands.get(operands.size() - 1);
        return Terms.call(
                new Operation.Aggregation(aggregation.function(), false, List.of(), true),
                SqlType.INT8,
                operands.get(0),
                not(isZero(events)));
    }

    /** Tells whether no two of a read's rows agree on some columns, because those hold all that the store groups by. */
    private static boolean isUnique(RelNode rows, ImmutableBitSet columns) {
        if (!(rows instanceof Project project)) {
            return false;
        }
        RelNode input = project.getInput() instanceof Filter filter ? filter.getInput() : project.getInput();
        if (!(input instanceof CubeRead read) || read.request().where().stream().anyMatch(AggregateRewrite::maySplit)) {
            return false;
        }
        List<RexNode> shown = columns.asList().stream()
                .map(column -> Formulas.withoutWidening(project.getProjects().get(column)))
                .toList();
        List<RexNode> asked = read.request().columns();
        return IntStream.range(0, asked.size())
                .allMatch(i -> !(asked.get(i) instanceof RexInputRef) || shown.contains(column(i, asked.get(i))));
    }

    /** A range of instants is read in two parts, which may share groups. */
    private static boolean maySplit(Restriction restriction) {
        return restriction instanceof Restriction.Junction junction
                ? junction.operands().stream().anyMatch(AggregateRewrite::maySplit)
                : restriction instanceof Restriction.Compare compare
                        && Terms.type(compare.left()) == SqlType.TIMESTAMPTZ;
    }

    private RelNode finishEach(RelNode groups, List<RexNode> results) {
        results.replaceAll(
                result -> replaceCalls(result, call -> Terms.operands(call).get(0)));
        return algebra.project(groups, results);
    }

    private RelNode combine(RelNode groups, List<RexNode> results) {
        List<RexNode> calls = new ArrayList<>();
        results.replaceAll(result ->
                replaceCalls(result, call -> column(keys.size() + Terms.register(calls, call), call)));
        return algebra.project(
                algebra.aggregate(groups, Terms.columns(groups).subList(0, keys.size()), calls), results);
    }

    private static RexNode replaceCalls(RexNode result, UnaryOperator<RexNode> replacement) {
        return Terms.replace(
                result,
                part -> Terms.operation(part) instanceof Operation.Aggregation ? replacement.apply(part) : null);
    }

    private static RexNode column(int position, RexNode like) {
        return Terms.column(position, Terms.type(like));
    }
}
