package io.cubeforest.service.relational.bind;

import com.google.common.collect.Iterables;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Rewrites expressions over rows as expressions over their groups, and then makes those groups. */
final class Grouping {
    private final Binding binding;
    private final List<List<RexNode>> sets;
    private final List<RexNode> keys;

    /** The aggregates and the calls of GROUPING, whose columns follow the keys. */
    private final List<RexNode> calls = new ArrayList<>();

    Grouping(Binding binding, List<List<RexNode>> sets) {
        this.binding = binding;
        this.sets = sets;
        this.keys = sets.stream().flatMap(List::stream).distinct().toList();
    }

    static boolean hasAggregate(RexNode value) {
        return Terms.contains(value, Grouping::isAggregate);
    }

    RexNode rewrite(RexNode value) {
        return keys.contains(value) ? key(value) : Terms.replace(value, this::column);
    }

    /** Returns the groups of all sets. Each set is an aggregate of its own, so it reads the roll-up that suits it. */
    RelNode of(RelNode rows) {
        List<RexNode> aggregates = calls.stream()
                .filter(call -> Terms.operation(call) != Operation.Form.GROUPING)
                .toList();
        List<RelNode> parts = new ArrayList<>();
        for (List<RexNode> set : sets) {
            List<RexNode> computed = new ArrayList<>(set);
            computed.addAll(aggregates);
            List<RexNode> columns = new ArrayList<>();
            for (RexNode value : Iterables.concat(keys, calls)) {
                SqlType type = Terms.type(value);
                int position = computed.indexOf(value);
                columns.add(
                        position >= 0
                                ? Terms.column(position, type)
                                : Terms.constant(type, keys.contains(value) ? null : leftOut(value, set)));
            }
            binding.algebra.count(columns.size());
            parts.add(binding.algebra.project(binding.algebra.aggregate(rows, set, aggregates), columns));
        }
        return binding.algebra.unionAll(parts);
    }

    private static boolean isAggregate(RexNode value) {
        Operation operation = Terms.operation(value);
        return operation instanceof Operation.Aggregation || operation == Operation.Form.GROUPING;
    }

    private RexNode key(RexNode value) {
        return Terms.column(keys.indexOf(value), Terms.type(value));
    }

    private @Nullable RexNode column(RexNode part) {
        if (Terms.operation(part) == Operation.Form.GROUPING && !keys.containsAll(Terms.operands(part))) {
            throw SqlState.GROUPING_ERROR.error(
                    "arguments to GROUPING must be grouping expressions of the associated query level");
        }
        if (isAggregate(part)) {
            return Terms.column(keys.size() + Terms.register(calls, part), Terms.type(part));
        }
        if (keys.contains(part) && Terms.readsRow(part)) {
            return key(part);
        }
        if (part instanceof RexInputRef) {
            Expr.Column written = binding.references.get(part);
            throw SqlState.GROUPING_ERROR.error(
                    written == null ? SqlException.NOWHERE : written.at(),
                    "%s must appear in the GROUP BY clause or be used in an aggregate function"
                            .formatted(
                                    written == null
                                            ? "each column"
                                            : "column \"" + binding.named(written.name()) + "\""));
        }
        return null;
    }

    private static long leftOut(RexNode grouping, List<RexNode> set) {
        long bits = 0;
        for (RexNode key : Terms.operands(grouping)) {
            bits = bits << 1 | (set.contains(key) ? 0 : 1);
        }
        return bits;
    }
}
