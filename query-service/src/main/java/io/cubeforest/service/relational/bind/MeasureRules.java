package io.cubeforest.service.relational.bind;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.Signature;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Refuses the aggregates that a cube says mean nothing: a sum of prices, or euros added to yen. */
final class MeasureRules {
    /** Takes an aggregate, its group's least and greatest currency, and the names of the measure and of that level. */
    private static final Scalar.Body ONE_CURRENCY = arguments -> {
        if (!Objects.equals(arguments.nullable(1), arguments.nullable(2))) {
            throw SqlState.GROUPING_ERROR.error(
                    "this would mix values of '%1$s' in '%2$s' and '%3$s'; add %4$s to GROUP BY, or choose one with WHERE %4$s = ..."
                            .formatted(arguments.text(3), arguments.text(1), arguments.text(2), arguments.text(4)));
        }
        return arguments.nullable(0);
    };

    private final Binding binding;
    private final @Nullable Cube cube;
    private RelNode rows;

    MeasureRules(Binding binding, RelNode rows) {
        this.binding = binding;
        this.rows = rows;
        this.cube = Lineage.cubeOf(rows)
                .filter(found -> found.measures().stream()
                        .anyMatch(measure ->
                                !measure.isAdditive() || measure.currency().isPresent()))
                .orElse(null);
    }

    /** Returns the rows to group, with any columns that the checks read after their own. */
    RelNode rows() {
        return rows;
    }

    /** Returns a value whose aggregates fail for a group in which they would mix currencies. */
    RexNode checked(RexNode value) {
        Cube ruled = cube;
        return ruled == null
                ? value
                : Terms.replace(
                        value,
                        part -> Terms.operation(part) instanceof Operation.Aggregation call
                                ? checked(part, call, ruled)
                                : null);
    }

    private RexNode checked(RexNode aggregate, Operation.Aggregation call, Cube cube) {
        List<RexNode> operands = Terms.operands(aggregate);
        String function = call.function().signature().name();
        if (function.equals("sum")) {
            Lineage.measureIn(rows, operands.get(0))
                    .filter(measure -> !measure.isAdditive())
                    .ifPresent(measure -> {
                        throw SqlState.GROUPING_ERROR.error(
                                "the cube says that '%s' must not be added up ('additive: false'); ask for its avg, min or max"
                                        .formatted(measure));
                    });
        }
        List<RexNode> filter = operands.subList(operands.size() - (call.weighted() ? 1 : 0), operands.size());
        Set<String> read = Lineage.of(rows, operands);
        Measure money = cube.measures().stream()
                .filter(measure -> measure.currency().isPresent() && read.contains(measure.name()))
                .findFirst()
                .orElse(null);
        if (money == null || !Lineage.isValueOfOperands(aggregate)) {
            return aggregate;
        }
        Level level = money.currency().orElseThrow();
        // A formula that reads the currency, or a rate from elsewhere, converts the amounts itself.
        RelNode wider = read.contains(level.name()) || read.contains(Lineage.ELSEWHERE)
                ? null
                : new Lineage(binding.algebra, money).withCurrency(rows, operands);
        if (wider == null) {
            return aggregate;
        }
        rows = wider;
        RexNode currency = Terms.column(rows.getRowType().getFieldCount() - 1, SqlType.TEXT);
        SqlType type = Terms.type(aggregate);
        Signature signature =
                Signature.of(Lineage.CHECK, type, type, SqlType.TEXT, SqlType.TEXT, SqlType.TEXT, SqlType.TEXT);
        return Terms.call(
                new Operation.Call(new Scalar(signature, false, false, ONE_CURRENCY)),
                type,
                aggregate,
                Lineage.extreme("min", currency, filter),
                Lineage.extreme("max", currency, filter),
                Terms.constant(SqlType.TEXT, money.name()),
                Terms.constant(SqlType.TEXT, level.name()));
    }
}
