package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.apply;
import static io.cubeforest.service.relational.rollup.Arithmetic.cast;
import static io.cubeforest.service.relational.rollup.Arithmetic.none;
import static io.cubeforest.service.relational.rollup.Arithmetic.total;
import static io.cubeforest.service.relational.rollup.Arithmetic.when;
import static java.util.Objects.requireNonNull;

import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Signature;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Total;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * How one aggregate over events is had from their groups.
 *
 * @param wanted the values and totals that each group must have
 * @param finish makes the aggregate from the columns that hold those
 */
record Combination(List<RexNode> wanted, Function<List<RexNode>, RexNode> finish) {
    private static final Aggregate SUM_OF_COUNTS =
            new Aggregate(Signature.of("sum", SqlType.INT8, SqlType.INT8), false, signature -> new SumOfCounts());

    static Combination of(RexNode call) {
        Operation.Aggregation aggregation = (Operation.Aggregation) requireNonNull(Terms.operation(call));
        List<RexNode> operands = Terms.operands(call);
        RexNode filter = aggregation.weighted() ? operands.get(operands.size() - 1) : null;
        RexNode argument = aggregation.arguments() == 0 ? Terms.TRUE : operands.get(0);
        RexNode value = filtered(argument, filter);
        SqlType type = Terms.type(call);
        String name = aggregation.function().signature().name();
        if (name.equals("min") || name.equals("max")) {
            RexNode total = total(name.equals("min") ? Total.MIN : Total.MAX, value);
            return new Combination(List.of(total), columns -> combined(aggregation.function(), columns.get(0)));
        }
        if (name.equals("count") && !aggregation.distinct()) {
            return new Combination(
                    List.of(total(Total.COUNT, value)), columns -> combined(SUM_OF_COUNTS, columns.get(0)));
        }
        boolean adds =
                !aggregation.distinct() && (Formulas.isExact(Terms.type(value)) || Terms.type(value) == SqlType.FLOAT8);
        if (adds && name.equals("sum")) {
            return new Combination(List.of(total(Total.SUM, value)), columns -> cast(sum(columns.get(0)), type));
        }
        if (adds && name.equals("avg")) {
            return new Combination(
                    List.of(total(Total.SUM, value), total(Total.COUNT, value)),
                    columns -> apply(type, sum(columns.get(0)), "/", combined(SUM_OF_COUNTS, columns.get(1))));
        }
        // Any other aggregate sees each of its arguments' values, with the number of events that have it.
        List<RexNode> wanted = new ArrayList<>(operands.subList(0, operands.size() - (filter == null ? 0 : 1)));
        wanted.add(total(Total.COUNT, filtered(Terms.TRUE, filter)));
        Operation weighted =
                new Operation.Aggregation(aggregation.function(), aggregation.distinct(), aggregation.order(), true);
        return new Combination(wanted, columns -> Terms.call(weighted, type, columns));
    }

    /** Tells whether it only combines totals, so that one group's totals are the aggregate's own. */
    boolean isOfTotals() {
        return wanted.stream().allMatch(value -> Terms.operation(value) instanceof Total);
    }

    private static RexNode filtered(RexNode value, @Nullable RexNode filter) {
        return filter == null ? value : when(filter, value, none(Terms.type(value)));
    }

    private static RexNode sum(RexNode sums) {
        return combined((Aggregate) Functions.STANDARD.function("sum", List.of(Terms.type(sums))), sums);
    }

    private static RexNode combined(Aggregate function, RexNode totals) {
        return Terms.call(new Operation.Aggregation(function, false, List.of(), false), Terms.type(totals), totals);
    }

    private static final class SumOfCounts implements Aggregate.Accumulator {
        private long sum;

        @Override
        public void add(@Nullable Object[] values, long times) {
            try {
                sum = values[0] instanceof Long count ? Math.addExact(sum, count) : sum;
            } catch (ArithmeticException e) {
                throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("bigint out of range");
            }
        }

        @Override
        public Object result() {
            return sum;
        }
    }
}
