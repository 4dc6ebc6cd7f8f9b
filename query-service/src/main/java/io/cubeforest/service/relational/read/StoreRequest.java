package io.cubeforest.service.relational.read;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Scan;
import io.cubeforest.query.ScanSource;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.service.relational.exec.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One question to the store, which is a roll-up if it can be one. */
sealed interface StoreRequest {
    ReadCounts read(Execution run, Consumer<Groups> sink);

    List<PathChoice> explain(Execution run);

    /** Says what the groups are. */
    String describe();

    /** Returns a condition as a filter, or null if it tests more than levels against literals. */
    static @Nullable Filter onLevels(Condition condition, Cube cube) {
        if (condition instanceof Condition.And || condition instanceof Condition.Or) {
            List<Filter> operands = new ArrayList<>();
            for (Condition operand :
                    condition instanceof Condition.And and ? and.operands() : ((Condition.Or) condition).operands()) {
                operands.add(onLevels(operand, cube));
            }
            return operands.contains(null)
                    ? null
                    : condition instanceof Condition.And ? new Filter.And(operands) : new Filter.Or(operands);
        } else if (condition instanceof Condition.Not not) {
            Filter operand = onLevels(not.operand(), cube);
            return operand == null ? null : new Filter.Not(operand);
        } else if (condition instanceof Condition.Compare compare) {
            return isLevel(compare.left(), cube) && compare.right() instanceof Expression.Literal literal
                    ? new Filter.Compare(compare.left().toString(), compare.operator(), literal.value())
                    : null;
        } else if (condition instanceof Condition.In in && isLevel(in.operand(), cube)) {
            List<@Nullable Object> values = new ArrayList<>();
            in.candidates().forEach(candidate -> values.add(((Expression.Literal) candidate).value()));
            return new Filter.In(in.operand().toString(), values);
        } else if (condition instanceof Condition.Like like && isLevel(like.operand(), cube)) {
            return new Filter.Like(like.operand().toString(), like.pattern(), like.escape());
        }
        return condition instanceof Condition.IsNull test && isLevel(test.operand(), cube)
                ? new Filter.IsNull(test.operand().toString())
                : null;
    }

    private static boolean isLevel(Expression expression, Cube cube) {
        return expression instanceof Expression.LevelValue value
                && cube.findLevel(value.level()).isPresent();
    }

    record OfRollup(Rollup rollup, ReadHints hints) implements StoreRequest {
        /** Asks for no minimum or maximum. */
        OfRollup(Rollup rollup) {
            this(rollup, ReadHints.SUMS);
        }

        @Override
        public ReadCounts read(Execution run, Consumer<Groups> sink) {
            return run.source().rollUp(rollup, hints, run.budget, sink);
        }

        @Override
        public List<PathChoice> explain(Execution run) {
            return run.source().explain(rollup, run.budget);
        }

        @Override
        public String describe() {
            return "(" + String.join(", ", rollup.groupBy()) + ")";
        }
    }

    record OfScan(ScanSource source, Scan scan) implements StoreRequest {
        @Override
        public ReadCounts read(Execution run, Consumer<Groups> sink) {
            return source.scan(scan, run.budget, sink);
        }

        @Override
        public List<PathChoice> explain(Execution run) {
            return source.explainScan(scan, run.budget);
        }

        @Override
        public String describe() {
            return scan.listsEvents()
                    ? "each event"
                    : scan.keys().stream().map(Object::toString).collect(Collectors.joining(", ", "(", ")"));
        }
    }
}
